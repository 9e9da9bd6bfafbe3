"""Small models, in which endings come first and whole words second (Adams et al., 1994)."""
