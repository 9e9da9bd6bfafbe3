"""Text that stays tagged: the corpus file, its blocks, and the user's decisions."""
