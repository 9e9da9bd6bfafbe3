"""What is built on the chosen tags."""
