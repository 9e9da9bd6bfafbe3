"""Learning models and rules from corpora, and measuring them."""
