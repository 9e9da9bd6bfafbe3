"""`agts app`: a server on this computer, for the screens in pages/app/.

It holds no text of its own. Each request opens a corpus file of the library, as a `Study`, and
works on it with the code that the commands use. screens/ has the routes of each screen.
"""
