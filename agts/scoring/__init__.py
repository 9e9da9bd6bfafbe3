"""Phase 3: the best path through the surviving candidates."""
