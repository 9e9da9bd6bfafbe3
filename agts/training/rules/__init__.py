"""Checking, measuring and learning rules."""
