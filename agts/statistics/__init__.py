"""Counts, and the measures that are made of them."""
