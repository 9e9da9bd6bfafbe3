"""Input is decoded as data files are."""

from agts.decoding import decode

__all__ = ["decode"]
