"""Learning the senses of a noun from examples."""
