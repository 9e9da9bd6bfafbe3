"""The tags of a file that a person has edited: other spellings of them, and slips in them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from agts.core.escapes import visible
from agts.core.tagset import Tagset
from agts.errors import AgtsError, error_at, nearest
from agts.formats.tagged.gold import GoldSentence
from agts.model.folder import SHIPPED, find_folder
from agts.model.model import Model
from agts.model.written_tags import LEAST_FIT, LOB_CORPUS, TREETAGGER
from agts.pipeline.engine import OWN_TAGSET
from agts.training.dittos import DITTO, UnitReader

_SELDOM = 3
_COMMON = 20


def in_own_tags(sentences: Sequence[GoldSentence], model: Model) -> list[GoldSentence]:
    """Undo LOB's and TreeTagger's spellings, and give each word of a unit its own tag."""
    tagset, uses = model.tagset, _uses(sentences)
    if uses.keys() <= set(tagset.names):
        return list(sentences)
    own = LOB_CORPUS | (TREETAGGER if "SENT" in uses else {})
    own |= dict(zip(tagset.spelt("lob"), tagset.names, strict=True))
    own = {written: name for written, name in own.items() if name in tagset}
    units = UnitReader(model, own | {name: name for name in tagset.names})
    return [replace(each, tags=units.own_tags(each.words, each.tags)) for each in sentences]


def unknown_tag(tag: str, tagset: Tagset) -> str:
    """What to tell someone whose corpus has a tag that the tagset lacks."""
    if _is_two_tags(tag, set(tagset.names)):
        return f"{tag} is two tags, as --ambiguous writes them; keep the right one"
    if (ditto := DITTO.fullmatch(tag)) and ditto[1] in tagset:
        return f"{tag} is a ditto tag without the rest of its unit; write the word's own tag"
    return f"{visible(tag[:40])} is not a tag of this model; {tagset.remedy(tag)}"


class Shipped(NamedTuple):
    model: str
    tagset: Tagset
    spelling: str

    @property
    def names(self) -> set[str]:
        names = {name for cell in self.tagset.spelt(self.spelling)[1:] for name in cell.split()}
        return names | LOB_CORPUS.keys() if self.spelling == "lob" else names


def _shipped_tagsets() -> list[Shipped]:
    tagsets = {model: Tagset.read(find_folder(model) / "tagset.tsv") for model in SHIPPED}
    own = [Shipped(model, tagset, OWN_TAGSET) for model, tagset in tagsets.items()]
    others = (("lob", "lob"), ("penn", "upos"), ("claws", "c5"))
    return [*own, *(Shipped(model, tagsets[model], spelling) for model, spelling in others)]


def shipped_tagset(sentences: Sequence[GoldSentence]) -> Shipped | None:
    """The tagset that agts can write and that has most of the corpus's tags, if one has."""
    uses = _uses(sentences)
    choices = _shipped_tagsets()
    fits = [sum(uses[name] for name in choice.names) for choice in choices]
    return choices[fits.index(max(fits))] if max(fits) >= LEAST_FIT * uses.total() else None


def check_new_tagset(sentences: Sequence[GoldSentence]) -> list[str]:
    """Look for mistyped tags where there is no tagset to check against.

    Raise at a slip, and return warnings of others.

    A file that still has agts's own columns began with a known tagset, so a rare tag from outside
    it is a slip. In any other file a rare tag that is nearly a common one may only be.
    """
    uses = _uses(sentences)
    shipped = shipped_tagset(sentences)
    known = shipped.names if shipped else set()
    every_tag = known | uses.keys()
    if "by" in sentences[0].fields:
        every_tag.update(*(each.names for each in _shipped_tagsets()))
    common = [tag for tag, count in uses.items() if count >= _COMMON]
    warnings = []
    for tag, sentence, line in _first_uses(sentences):
        if tag in known or ((ditto := DITTO.fullmatch(tag)) and ditto[1] in known):
            continue
        if _is_two_tags(tag, every_tag):
            raise _slip(sentence, line, f"{tag} is two tags, as --ambiguous writes; keep one")
        if shipped and uses[tag] <= _SELDOM:
            close = nearest(tag, sorted(known))
            problem = f"{visible(tag[:40])} is not among the {shipped.model} model's tags"
            problem += f"; did you mean {close}?" if close else "; correct it."
            if "by" in sentence.fields:
                raise _slip(sentence, line, problem)
        elif uses[tag] == 1 and (close := next((c for c in common if _is_near(tag, c)), None)):
            problem = f"the tag {visible(tag[:40])} is used only here; did you mean {close}?"
        else:
            continue
        warnings.append(str(error_at(sentence.path, line, problem)))
    return warnings


def _slip(sentence: GoldSentence, line: int | None, problem: str) -> AgtsError:
    return error_at(sentence.path, line, f"{problem} (--new-tags accepts it as it is)")


def _uses(sentences: Sequence[GoldSentence]) -> Counter[str]:
    return Counter(tag for sentence in sentences for tag in sentence.tags)


def _first_uses(
    sentences: Sequence[GoldSentence],
) -> Iterator[tuple[str, GoldSentence, int | None]]:
    seen = set()
    for sentence in sentences:
        for at, tag in enumerate(sentence.tags):
            if tag not in seen:
                seen.add(tag)
                yield tag, sentence, sentence.lines[at] if sentence.lines else None


def _is_two_tags(tag: str, names: set[str]) -> bool:
    halves = ((tag[:at], tag[at + 1 :]) for at, letter in enumerate(tag) if letter in "-/")
    return any(first != second and {first, second} <= names for first, second in halves)


def _is_near(a: str, b: str) -> bool:
    """Whether two tags have the same letters in another case or order, or but for one of them."""
    a, b = a.upper(), b.upper()
    shared = sum(block.size for block in SequenceMatcher(None, a, b).get_matching_blocks())
    return sorted(a) == sorted(b) or 2 <= shared >= max(len(a), len(b)) - 1
