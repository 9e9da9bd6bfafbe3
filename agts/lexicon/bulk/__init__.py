"""The lookup of thousands of words at once. It gives what `Lexicon` gives for each, only sooner."""
