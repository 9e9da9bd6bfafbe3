"""`agts train --base`: a model adapted to corrected text, without its original corpus."""
