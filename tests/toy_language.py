"""A tiny language for testing rules, whose model never changes."""

from itertools import product

from agts.cli import main

SUBJECTS = ["we/pp", "they/pp"]
AMBIGUOUS = ["book", "fly", "walk", "plan"]


def toy_corpus():
    """Each ambiguous word is a noun after an article, and a verb after a modal or a pronoun."""
    lines = []
    for subject, verb, noun in product(SUBJECTS, AMBIGUOUS, AMBIGUOUS):
        lines.append(f"{subject} will/md {verb}/vb the/at {noun}/nn ./.")
        lines.append(f"{subject} {verb}/vb a/at good/jj {noun}/nn ./.")
    return "\n".join(lines * 3) + "\n"


def toy_model(folder):
    """Writes the corpus and trains on it. Gives the corpus's file and the model's folder."""
    corpus, model = folder / "toy.pos", folder / "toy"
    corpus.write_text(toy_corpus())
    assert main(["train", str(corpus), "-o", str(model), "--no-weights", "--no-compact"]) == 0
    return corpus, model
