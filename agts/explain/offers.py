"""What phase 1 offers a word apart from any sentence, in the tagset that is on show."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from agts.core.batch import Words
from agts.core.entry import Entry
from agts.lexicon.casing import Casing
from agts.lexicon.lookup import USER_STEP
from agts.pipeline.engine import Engine

_WORTH_NAMING = 0.12
"""A UD class that the word and its tag alone make less likely than this is not mentioned."""


class WrittenOffer(NamedTuple):
    tag: str
    share: float
    is_dropped: bool
    """Whether the cutoff drops all the model's tags that are written so."""
    otherwise: list[str]
    """Other UD classes that context may give these uses."""


def offers_as_written(engine: Engine, form: str, casing: Casing) -> list[WrittenOffer]:
    """Return a word's tags, likeliest first, with those that are written alike added together."""
    _, reading = engine.lexicon.read(form, casing)
    shares = reading.entry.shares
    cutoff = 0 if reading.step == USER_STEP else min(engine.cutoff, max(shares.values()))
    if engine.options.tagset == "upos":
        spellings = _classes(engine, form, casing, reading.entry)
    else:
        spellings = [[engine.spellings[tag]] for tag in shares]
    offers: dict[str, WrittenOffer] = {}
    for share, (name, *others) in zip(shares.values(), spellings, strict=True):
        _, so_far, is_dropped, otherwise = offers.get(name, WrittenOffer(name, 0, True, []))
        otherwise = list(dict.fromkeys(otherwise + others))
        offers[name] = WrittenOffer(name, so_far + share, is_dropped and share < cutoff, otherwise)
    return sorted(offers.values(), key=lambda offer: -offer.share)


def _classes(engine: Engine, form: str, casing: Casing, entry: Entry) -> list[list[str]]:
    """Return the UD classes that the word has under each tag of its entry, likeliest first."""
    tags, chooser = np.array([*entry.shares]), engine.model.upos.apart_from_context()
    lattice = replace(
        engine.word_table.lattice(Words.of([[form]])),
        candidate_offsets=np.array([0, len(tags)]),
        tag=tags,
        share=np.array([*entry.shares.values()]),
    )
    if engine.user_classes:
        lattice.lost_classes = engine.user_classes.lost_by_entry(form, casing)[None]
    offsets, code, fraction = chooser.probabilities(lattice, tags[:1])
    ranked = (sorted(range(*ends), key=lambda at: -fraction[at]) for ends in pairwise(offsets))
    return [
        [chooser.classes[code[at]] for at in some if fraction[at] >= _WORTH_NAMING]
        for some in ranked
    ]
