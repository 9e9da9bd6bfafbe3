"""What is drawn from tagged text for retrieval: index terms and senses."""
