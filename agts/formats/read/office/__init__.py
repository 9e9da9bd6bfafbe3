"""Word processors' files: Word and OpenDocument text."""
