"""What `agts lookup` and `agts tags` show: a model's words and tags, apart from any sentence."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Floats
from agts.core.entry import mark_of
from agts.core.spelling import plain
from agts.core.tagset import Tag, Tagset
from agts.core.user_tags import UserTags
from agts.errors import AgtsError
from agts.explain.display import CASINGS, FAINT, TAG, WORD, label, show_entries, step_wording
from agts.explain.figures import percent
from agts.explain.lines import EntryLines
from agts.explain.offers import offers_as_written
from agts.explain.page import Piece, TerminalPage, glued, padded, widest
from agts.explain.wording import listed, named, quoted
from agts.lexicon.casing import Casing
from agts.model.model import Model
from agts.model.output_tagset import tags_as_written
from agts.pipeline.engine import OWN_TAGSET
from agts.tagger import Tagger

_COMMONEST_WORDS = 12
_COMMONEST_NEIGHBOURS = 6
# A smaller count is the part of an entry that was guessed, and no use of the word.
_LEAST_USES = 0.5


def show_lookup(page: TerminalPage, tagger: Tagger, lists: EntryLines, text: str) -> None:
    """Phase 1 for each token of the text: in mid-sentence, and where its capitals say less."""
    forms = [f for batch in tagger.tokeniser.batches([text]) for f in batch.words.form.strings()]
    if len(forms) > 1 and len(text.split()) == 1:
        parts = listed([quoted(form) for form in forms])
        page.wrapped(("", ""), (f"In running text, {quoted(text)} is split into {parts}.", FAINT))
        page.row()
        if _is_listed(tagger, plain(text)):
            forms.insert(0, text)
    for form in forms:
        word, usual = tagger.engine.lexicon.read(form)
        if word != plain(form):
            twin = f"By variants.txt, {quoted(plain(form))} is looked up as {quoted(word)}."
            page.wrapped(("", ""), (twin, FAINT))
        _show_reading(page, tagger, lists, form, Casing.NORMAL)
        if word != word.lower():
            casing = Casing.UPPER if len(word) > 1 and word.isupper() else Casing.INITIAL
            _, other = tagger.engine.lexicon.read(form, casing)
            if other.entry.shares != usual.entry.shares:
                _show_reading(page, tagger, lists, form, casing)


def _is_listed(tagger: Tagger, word: str) -> bool:
    return tagger.engine.lexicon.lookup(word, Casing.NORMAL).step.endswith("wordlist")


def _show_reading(
    page: TerminalPage, tagger: Tagger, lists: EntryLines, word: str, casing: Casing
) -> None:
    _, reading = tagger.engine.lexicon.read(word, casing)
    step, where = step_wording(reading.step), CASINGS.get(casing.name.lower())
    page.wrapped(("", ""), (word, WORD), (f"  {where}, {step}" if where else f"  {step}", ""))
    engine = tagger.engine
    offers = offers_as_written(engine, word, casing)
    glosses = {tag.name: tag.gloss for tag in tags_as_written(tagger.tagset, engine.options.tagset)}
    marked = [offer.tag + mark_of(offer.share) for offer in offers]
    for number, offer in enumerate(offers):
        otherwise = listed(offer.otherwise, "or")
        page.wrapped(
            label("" if number else "Tags"),
            (padded(marked[number], widest(marked) + 1), TAG),
            (glued(padded(percent(offer.share), 6, right=True)) + "  " + glosses[offer.tag], ""),
            (f" (or {otherwise}, as context decides)" if otherwise else "", FAINT),
            (" (dropped by --cutoff)" * offer.is_dropped, FAINT),
        )
    show_entries(page, lists.entries(reading))
    page.row()


def show_tagset(page: TerminalPage, tags: Sequence[Tag]) -> None:
    """Under a heading for each kind, in the order in which the kinds first come."""
    kinds = list(dict.fromkeys(tag.kind for tag in tags))
    in_order = sorted(tags, key=lambda tag: kinds.index(tag.kind))
    width = widest(tag.name for tag in tags) + 2
    for kind, some in groupby(in_order, lambda tag: tag.kind):
        if kind:
            page.row((kind.capitalize(), WORD))
        for tag in some:
            is_evident = tag.examples in ("", tag.name) or quoted(tag.examples) in tag.gloss
            examples = "" if is_evident else ": " * bool(tag.gloss) + tag.examples
            page.wrapped(("  " + padded(tag.name, width), TAG), (tag.gloss, ""), (examples, FAINT))
        page.row()


def find_tags(tagset: Tagset, query: str, name: str) -> list[Tag]:
    """Find a tag in any case; else a prefix as rules write it, a kind, or a word of a gloss."""
    tags, upper, lower = tagset.tags, query.upper(), query.lower()
    unmarked = upper.rstrip("@%")
    for found in (
        [tag for tag in tags if tag.name == query],
        [tag for tag in tags if tag.name.upper() == upper],
        [tag for tag in tags if tag.name.upper() in (unmarked, f"-{unmarked}-")],
        [tag for tag in tags if query[-1:] == "-" and tag.name.upper().startswith(upper[:-1])],
        [tag for tag in tags if tag.kind and lower in (tag.kind, tag.kind + "s")],
        [tag for tag in tags if upper in (tag.spellings.get("lob"), tag.spellings.get("c5"))],
        [tag for tag in tags if re.fullmatch(re.escape(tag.name) + "[2-9][1-9]", upper)],
        [tag for tag in tags if len(query) > 3 and lower in tag.gloss.lower()],
    ):
        if found:
            return found
    whose = "this model" if name == OWN_TAGSET else f"the tagset {name}"
    raise AgtsError(f"{whose} has no tag {query}; {UserTags(tagset, name).remedy(query)}")


def show_tag(page: TerminalPage, model: Model, tag: Tag, tagset: str) -> None:
    """Describe one tag of an output tagset, adding up the model's tags that it stands for."""
    page.wrapped(("", ""), (tag.name, "bold green"), (f"  {tag.gloss}", ""))
    own, matrix, spellings = model.tagset, model.matrix, model.tagset.spelt(tagset)
    numbers = [number for number, each in enumerate(spellings) if tag.name in each.split()]
    rows = {"Kind": tag.kind, "Such as": tag.examples}
    if spellings == own.names:
        others = ((name, each.split()) for name, each in tag.spellings.items() if each)
        rows["Written"] = ";  ".join(f"{name} {glued(listed(each, 'or'))}" for name, each in others)
    else:
        rows["Model’s"] = " ".join(own.names[number] for number in numbers)
    # The model counts its own tags, and those do not tell how often each class is chosen.
    is_counted = tagset != "upos"
    if is_counted:
        rows["Share"] = f"{percent(float(matrix.prior[numbers].sum()))} of the training text"
        rows["Words"] = ", ".join(_commonest_words(model, numbers))
    for name, text in rows.items():
        if text:
            page.wrapped(label(name), (text, ""))
    if is_counted:
        pairs, written = matrix.values * matrix.prior[:, None], Column.of(spellings)
        page.wrapped(label("Follows"), *_neighbours(written, pairs[:, numbers].sum(axis=1)))
        page.wrapped(label("Precedes"), *_neighbours(written, pairs[numbers].sum(axis=0)))
    page.row()


def _commonest_words(model: Model, tags: Sequence[int]) -> list[str]:
    special, names = model.wordlists["special"], [model.tagset.names[tag] for tag in tags]
    may_have = re.compile("|".join(map(re.escape, names))).search
    entries = ((word, special.get(word)) for word, some in special.fields.items() if may_have(some))
    uses = {word: e.uses * sum(e.shares.get(tag, 0) for tag in tags) for word, e in entries if e}
    seen = [word for word in uses if uses[word] >= _LEAST_USES]
    return sorted(seen, key=lambda word: -uses[word])[:_COMMONEST_WORDS]


def _neighbours(written: Column, counts: Floats) -> list[Piece]:
    """List the commonest tags as they are written, given a count for each of the model's."""
    shares = (np.bincount(written.codes, counts) / counts.sum()).tolist()
    pieces: list[Piece] = []
    for tag in sorted(range(len(shares)), key=lambda tag: -shares[tag])[:_COMMONEST_NEIGHBOURS]:
        if shares[tag] >= 0.005:
            pieces += [(named(written.values[tag]), TAG), (glued(f" {percent(shares[tag])}"), "")]
            pieces.append(("  ", ""))
    return pieces
