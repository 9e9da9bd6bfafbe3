"""Measuring a tagger against a tagged corpus."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import Bools, Floats, Ints, group_of, offsets_of
from agts.core.batch import in_batches
from agts.core.lattice import ALIVE
from agts.core.spelling import plain
from agts.core.tagset import NO_TAG
from agts.formats.tagged.gold import GoldSentence, words_of
from agts.lexicon.casing import Casing
from agts.pipeline.decision import Decision
from agts.tagger import Tagger
from agts.training.dittos import DITTO

_CALIBRATION_BINS = 10


@dataclass(frozen=True)
class Evaluation:
    """Arrays are by token."""

    right: Bools
    known: Bools
    p: Floats
    unique: dict[str, Bools]
    lost: dict[str, Bools]
    """Both by phase: `lexicon` and `rules`."""
    layers: dict[str, Bools]
    """Whether `upos` and `lemma` are right, where the corpus gives them."""
    token_offsets: Ints
    confusions: Counter[tuple[str, str]]
    """By wrong tag and right tag."""
    strays: int = 0
    """How many tokens the corpus gives no tag. They are in none of the arrays."""
    pairs: int = 0
    """How many tokens it gives two tags, as the BNC's `VVD-VVN` does."""

    def calibration_error(self) -> float:
        """The mean gap between `p` and the share right, over equal bands of `p`."""
        band = np.minimum((self.p * _CALIBRATION_BINS).astype(np.intp), _CALIBRATION_BINS - 1)
        return float(np.abs(np.bincount(band, self.p - self.right)).sum() / len(band))

    def errors_among_least_sure(self, share: float) -> float | None:
        """The share of all errors that the least sure `share` of tokens holds."""
        errors = ~self.right[self.p.argsort(kind="stable")]
        among = errors[: int(share * len(errors))].sum()
        return float(among / errors.sum()) if errors.any() else None

    def summary(self) -> dict[str, Any]:
        """What `agts eval --json` prints. A share of no tokens is None."""
        return {
            "tokens": len(self.right),
            "stray_tokens": self.strays,
            "paired_tokens": self.pairs,
            "accuracy": _share(self.right),
            "known": _share(self.right[self.known]),
            "unknown": _share(self.right[~self.known]),
            "unknown_tokens": int((~self.known).sum()),
            "sentences": len(self.token_offsets) - 1,
            "sentence_accuracy": _share(
                np.logical_and.reduceat(self.right, self.token_offsets[:-1])
            ),
            **{name: _share(right) for name, right in self.layers.items()},
            "phases": {
                phase: {"unique": _share(self.unique[phase]), "lost": _share(self.lost[phase])}
                for phase in self.unique
            },
            "calibration_error": self.calibration_error(),
            "confusions": [
                {"wrong": wrong, "right": right, "count": count}
                for (wrong, right), count in self.confusions.most_common()
            ],
        }


def _share(chosen: Bools) -> float | None:
    return float(chosen.mean()) if len(chosen) else None


def evaluate(
    tagger: Tagger, sentences: Sequence[GoldSentence], either_of_pair: bool = False
) -> Evaluation:
    """Score the tags as the tagger writes them, ditto tags included.

    The right tags may be written in that way already. Otherwise they are the model's own, and are
    first spelt as its output is. Of a pair such as `VVD-VVN` the first is right, or with
    `either_of_pair` both are. A stray token is tagged, but not scored.
    """
    gold_names = list(chain.from_iterable(sentence.tags for sentence in sentences))
    gold = np.array([tagger.tagset.number.get(name, -1) for name in gold_names])
    engine, spellings = tagger.engine, set(tagger.engine.spellings)
    pairs = {name: pair for name in set(gold_names) if (pair := _pair(name, spellings))}
    has_dittos = any(
        (ditto := DITTO.fullmatch(name)) and ditto[1] in spellings
        for name in set(gold_names) - spellings
    )
    is_written = (
        engine.options.tagset == "upos"
        or bool(pairs or (has_dittos and engine.unit_spellings))
        or sum(name in spellings for name in gold_names) > (gold >= 0).sum()
    )
    is_scored = np.array([name != NO_TAG for name in gold_names])
    paired = sum(name in pairs for name in gold_names)
    given = {
        "upos": [sentence.upos for sentence in sentences],
        "lemma": [sentence.lemmas for sentence in sentences],
    }
    layers = {name: list(chain.from_iterable(filter(None, given[name]))) for name in given}
    layers = {name: values for name, values in layers.items() if len(values) == len(gold)}

    parts: list[dict[str, Any]] = []
    written: list[str] = []
    done, remaining = 0, iter(sentences)
    for some in in_batches(sentence.words for sentence in sentences):
        decision = tagger.decide(words_of(list(islice(remaining, len(some)))))
        these = slice(done, done + len(decision.lattice))
        parts.append(_measured(decision, gold[these]))
        chosen = decision.tag.strings()
        if is_written:
            for at, tag in enumerate(chosen if pairs else (), done):
                if pair := pairs.get(gold_names[at]):
                    gold_names[at] = tag if either_of_pair and tag in pair else pair[0]
            parts[-1] |= _measured_as_written(decision, gold_names[these])
        else:
            spelt = engine.written(decision.lattice, np.maximum(gold[these], 0)).strings()
            for at in (gold[these] >= 0).nonzero()[0].tolist():
                gold_names[done + at] = spelt[at]
        written += chosen
        for name, values in layers.items():
            # UD writes `_` for a lemma that it does not give, and counts any answer as right.
            both = zip(getattr(decision, name).strings(), values[these], strict=True)
            parts[-1][name] = np.array([wanted in (ours, "_", "") for ours, wanted in both])
        done = these.stop
    whole = {name: np.concatenate([part[name] for part in parts])[is_scored] for name in parts[0]}

    right = np.array(written, object) == np.array(gold_names, object)
    starts = offsets_of([len(sentence.words) for sentence in sentences])
    wrong = (is_scored & ~right).nonzero()[0]
    return Evaluation(
        right=right[is_scored],
        known=whole["known"],
        p=whole["p"],
        unique={"lexicon": whole["offered"] == 1, "rules": whole["surviving"] == 1},
        lost={"lexicon": ~whole["is_offered"], "rules": ~whole["survives"]},
        layers={name: whole[name] for name in layers},
        token_offsets=np.unique(offsets_of(is_scored)[starts]),
        confusions=Counter((written[at], gold_names[at]) for at in wrong),
        strays=int((~is_scored).sum()),
        pairs=paired,
    )


def _measured(decision: Decision, gold: Ints) -> dict[str, Any]:
    lattice, model = decision.lattice, decision.engine.model
    words = lattice.words.form.map(plain)

    def known_as(spellings: Column) -> Bools:
        return np.array([word in model for word in spellings.values])[spellings.codes]

    recased = known_as(words.map(str.lower)) | known_as(words.map(str.capitalize))
    right_candidate = lattice.find(gold)
    return {
        "p": decision.p,
        "known": known_as(words) | recased & (lattice.casing != Casing.NORMAL),
        "offered": lattice.offered(),
        "surviving": lattice.surviving(),
        "is_offered": right_candidate >= 0,
        "survives": (right_candidate >= 0) & lattice.alive[right_candidate],
    }


def _pair(name: str, spellings: set[str]) -> tuple[str, str] | None:
    """Return the two tags that are written as one in the BNC's `VVD-VVN`, the likelier first."""
    first, _, second = name.partition("-")
    return (first, second) if name not in spellings and {first, second} <= spellings else None


def _measured_as_written(decision: Decision, gold: Sequence[str]) -> dict[str, Any]:
    """The measures that differ when a token's candidates are those of the output tagset."""
    tags = decision.output_tags
    token, is_alive = group_of(tags.offsets), tags.removed_by == ALIVE
    is_right = np.array(tags.tag.strings(), object) == np.array(gold, object)[token]

    def count(chosen: Bools) -> Ints:
        return np.bincount(token[chosen], minlength=len(gold))

    return {
        "offered": np.diff(tags.offsets),
        "surviving": count(is_alive),
        "is_offered": count(is_right) > 0,
        "survives": count(is_right & is_alive) > 0,
    }
