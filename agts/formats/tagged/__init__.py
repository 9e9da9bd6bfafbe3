"""Readers of text that is already tagged: published corpora, and edited agts output."""
