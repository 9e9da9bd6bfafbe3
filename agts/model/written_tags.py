"""Which model a tagged file's tags belong to, and which of its own tags each one stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from agts.core.escapes import visible
from agts.core.tagset import NO_TAG, Tagset
from agts.errors import nearest
from agts.model.folder import SHIPPED, find_folder

LEAST_FIT = 0.75
"""A corpus is taken to use a tagset that has this share of its tags."""
TREETAGGER = {
    "SENT": ".",
    "NP": "NNP",
    "NPS": "NNPS",
    "PP": "PRP",
    "PP$": "PRP$",
    "IN/that": "IN",
    "(": "-LRB-",
    ")": "-RRB-",
    **{f"V{verb}{form}": f"VB{form}" for verb in "DHV" for form in ("", *"DGNPZ")},
}
"""The Penn Treebank's tag for each of TreeTagger's English tags that differs from it."""
LOB_CORPUS = {
    "WPA": "WP",
    "WPR": "WP",
    "WPOR": "WPO",
    "WP$R": "WP$",
    "WDTR": "WDT",
    '*"': "*'",
    '**"': "**'",
}
"""Tags of the LOB Corpus itself that the `lob` model does not tell from others."""

_DITTO = re.compile(r'(.+?)(?:[2-9][1-9]|")')


class WrittenTags:
    """One way of writing a model's tags: its own, a column of its tagset.tsv, or TreeTagger's."""

    def __init__(self, tagset: Tagset, spelling: str = "", model: str = "") -> None:
        """`model` names a shipped model. It is empty for the one that the user chose."""
        self.tagset, self.spelling, self.model = tagset, spelling, model
        meanings: dict[str, list[int]] = defaultdict(list)
        cells = [cell.split() for cell in tagset.spelt(spelling)]
        for place in range(max(map(len, cells))):  # A tag's usual class comes before its others.
            for tag, names in enumerate(cells):
                if tag and place < len(names):
                    meanings[names[place]].append(tag)
        others = {"treetagger": TREETAGGER, "lob": LOB_CORPUS}.get(spelling, {})
        self._meanings = {name: meanings[own] for name, own in others.items() if own in meanings}
        self._meanings |= meanings

    def names(self) -> Iterable[str]:
        return self._meanings.keys()

    def meanings(self, written: str) -> list[int]:
        """The numbers of the own tags that a written tag may stand for; none if it is unknown.

        A word with a ditto tag may have any tag, and a pair from `--ambiguous` has its first.
        """
        known = self._meanings
        if written in known:
            return known[written]
        if (ditto := _DITTO.fullmatch(written)) and ditto[1] in known:
            return [*known[ditto[1]], *range(1, len(self.tagset))]
        cuts = (at for at, letter in enumerate(written) if letter in "-/")
        pairs = ((written[:at], written[at + 1 :]) for at in cuts)
        return next((known[a] for a, b in pairs if a in known and b in known), [])

    def slip(self, written: str) -> str:
        """What to tell someone whose file has a tag with no meaning."""
        close = nearest(written, sorted(self.names()))
        remedy = f"did you mean {close}?" if close else "check it"
        whose = f"{self.model} model".strip()
        return f"{visible(written[:40])} is not among the {whose}'s tags; {remedy}"


@cache
def shipped_written_tags() -> list[WrittenTags]:
    """Each shipped model's own tags, and then the other ways in which they are written."""
    tagsets = {name: Tagset.read(find_folder(name) / "tagset.tsv") for name in SHIPPED}
    own = [WrittenTags(tagset, "", name) for name, tagset in tagsets.items()]
    penn = [WrittenTags(tagsets["penn"], spelling, "penn") for spelling in ("upos", "treetagger")]
    return [*own, *penn, *(each for name in tagsets for each in _respelt(tagsets[name], name))]


def _respelt(tagset: Tagset, model: str = "") -> Iterator[WrittenTags]:
    """The model's other tagsets, less those that the `penn` model knows better."""
    spellings = (name for name in tagset.output_tagsets if name not in ("penn", "upos"))
    return (WrittenTags(tagset, spelling, model) for spelling in spellings)


def best_fit(
    uses: Counter[str], tagset: Tagset | None = None, spelling: str = ""
) -> WrittenTags | None:
    """The tags that most of `uses` are among, if any fit. The user's `tagset` wins a tie."""
    choices = shipped_written_tags()
    if tagset is not None:
        asked = [WrittenTags(tagset, spelling), WrittenTags(tagset), *_respelt(tagset)]
        choices = [*asked, *choices]
    fits = [sum(uses[tag] for tag in uses if choice.meanings(tag)) for choice in choices]
    enough = LEAST_FIT * (uses.total() - uses[NO_TAG])
    return choices[fits.index(max(fits))] if max(fits) >= enough else None
