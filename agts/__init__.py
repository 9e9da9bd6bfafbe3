"""agts: an English part-of-speech tagger whose every decision can be read and overruled."""
