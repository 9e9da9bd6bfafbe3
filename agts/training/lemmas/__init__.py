"""Learning lemma rules and exceptions."""
