"""Corpus queries: reading CQL and the simple form, matching them, and showing their hits.

The package is not called `search`, since importing it would then hide the function `agts.search`.
"""
