"""The tags that a user may write in wordlists and rules: those on show, and the model's own."""

from collections.abc import Mapping, Sequence

from agts.core.tagset import Tag, Tagset
from agts.errors import nearest

CLASSES = "upos"
"""The one output tagset in which a model's tag has several spellings, chosen by context."""


class UserTags(Tagset):
    """A model's tags under their own numbers, and then the names that only the output has."""

    def __init__(self, own: Tagset, output_tagset: str) -> None:
        meanings: dict[str, list[int]] = {}
        for number, spellings in enumerate(own.spelt(output_tagset)[1:], 1):
            for name in spellings.split():
                meanings.setdefault(name, []).append(number)
        super().__init__([*own.tags, *(Tag(name) for name in meanings if name not in own)])
        self.own, self.output_tagset = own, output_tagset
        self.meanings: Mapping[str, Sequence[int]] = meanings
        """By tag on show: the model's tags that may be written so."""
        self.are_classes = output_tagset == CLASSES

    def remedy(self, unknown: str) -> str:
        for other in self.own.output_tagsets:
            if any(unknown in spellings.split() for spellings in self.own.spelt(other)):
                return f"it is a tag of {other}, so give --tagset {other}"
        if close := nearest(unknown, self.meanings):
            return f"did you mean {close}?"
        is_own = self.output_tagset not in self.own.output_tagsets
        option = "" if is_own else f" --tagset {self.output_tagset}"
        return f"`agts tags{option}` lists the tags"

    def respelt(self) -> Tagset:
        """Return the model's tags, each under the name that it usually has in the output."""
        names = (spellings.split()[0] for spellings in self.own.spelt(self.output_tagset)[1:])
        return Tagset(map(Tag, names))
