"""`agts app`: a server on this computer, for the screens in pages/app/.

A workspace holds one tab's files and their tagging, as sections that are reviewed one at a time.
Searching, counting and downloading read the sections with the reviewer's changes put in.
"""
