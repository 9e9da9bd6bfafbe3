"""Learning weights, and calibrating the probabilities that they give."""
