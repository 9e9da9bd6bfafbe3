"""Biber's (1988) six dimensions of register: his features, his norms, and the scores of texts."""
