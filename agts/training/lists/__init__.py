"""Learning the lists of phase 1."""
