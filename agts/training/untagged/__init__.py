"""Training from a lexicon and raw text, by Baum-Welch (Cutting et al., 1992)."""
