"""Correcting a query's count from a sample of verdicts, and bounding the error that is left.

A place is a token at which a hit could begin. other_readings.py and places.py work out how likely
the tagger is to be wrong about each place, sample.py draws some, sheet.py takes them to the user
and back, estimate.py scores the verdicts, and report.py puts the result into words.
"""
