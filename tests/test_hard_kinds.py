import re
from collections import Counter

from tests.conftest import ROOT


def cases():
    """The kind, the text, and the class of the token that ends at each marked place."""
    for line in (ROOT / "tests" / "hard_kinds.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            kind = line.strip("[]")
        elif line and not line.startswith("#"):
            text, classes = "", {}
            for words, upos in re.findall(r"([^/]+)(?:/([A-Z]+))?", line):
                text += words
                if upos:
                    classes[len(text)] = upos
            yield kind, text, classes


def test_most_sentences_of_each_hard_kind_are_right(penn):
    right, tried = Counter(), Counter()
    for kind, text, classes in cases():
        found = {token.end: token.upos for sentence in penn.tag(text) for token in sentence}
        tried[kind] += 1
        right[kind] += classes.items() <= found.items()
    assert {kind for kind in tried if right[kind] < tried[kind] / 2} == set()
    assert right.total() >= 0.8 * tried.total()
