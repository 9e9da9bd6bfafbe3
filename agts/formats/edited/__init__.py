"""agts's own output read back as a corpus, as it was written or as people save it after editing."""
