"""Each chosen tag against its nearest rival, with the neighbours' tags held as they were chosen.

The ratio of the two paths' values is split into *grounds*: the word's entry, the tag on either
side, the scorer's named factors, and the learned clues. Clues that look at the same neighbours
overlap, so they are added together as one ground, which is named after the heaviest of them.
"""

from collections.abc import Sequence

import numpy as np

from agts.arrays.groups import Bools, Floats, Ints
from agts.core.entry import MARKS
from agts.core.spelling import fold
from agts.core.word_features import Features
from agts.explain.facts import Facts
from agts.explain.figures import percent
from agts.explain.wording import named, phrase
from agts.pipeline.decision import Decision
from agts.scoring.context import ContextWeights, context_features, feature_holders
from agts.scoring.feature_templates import Part

ENTRY, TAG_BEFORE, TAG_AFTER, FIRST_FACTOR = range(4)

# Said of the word itself, these add nothing to a clue that looks at other words.
_UNDERSTOOD = {Part(feature, 0) for feature in ("word", "common", "candidates", "likeliest")}
_RARITY = {"": "unmarked", "@": "rare", "%": "very rare"}
_SETTLED = 0.99


def is_contested(decision: Decision) -> Bools:
    """Mark the tokens whose tag the scorer chose, or where it has real doubt of a soft rule."""
    return decision.by_scorer | (decision.candidate_p[decision.chosen] < _SETTLED)


class Contests:
    """One contest for each token that phase 3 had to decide, in the order of `Trellis.token`."""

    def __init__(self, decision: Decision) -> None:
        self._decision, self.facts = decision, Facts(decision)
        lattice, trellis, engine = decision.lattice, decision.trellis, decision.engine
        self._names = [named(name) for name in engine.model.tagset.names]
        self.token = trellis.token
        self.of_token = np.full(len(lattice), -1)
        self.of_token[self.token] = np.arange(len(self.token))

        is_chosen = trellis.candidate == decision.chosen[self.token][trellis.word]
        p = np.where(is_chosen, -1.0, decision.candidate_p[trellis.candidate])
        rival = np.lexsort((-p, trellis.word))[trellis.node_offsets[:-1]]
        # By side (the chosen, then its rival) and contest.
        nodes = np.stack([is_chosen.nonzero()[0], rival])
        self.candidate, self.tag = trellis.candidate[nodes], trellis.tag[nodes]

        chosen_tags, slots = lattice.in_slots(decision.own_tag), lattice.slot[self.token]
        self._before, self._after = chosen_tags[slots - 1], chosen_tags[slots + 1]
        entry = decision.scores.weight[nodes]
        before = decision.scores.matrix[self._before, self.tag]
        after = decision.scores.matrix[self.tag, self._after]
        if engine.scorer.divides_by_prior:
            # The weights divide by the tag's frequency, which the matrix multiplies back in.
            log_prior = np.log(engine.model.matrix.prior)[self.tag]
            entry, before = entry + log_prior, before - log_prior
        context = engine.scorer.context
        self._clues = _Clues(decision, context, self.tag) if context and len(slots) else None
        self._factors = decision.scores.factors
        factors = [factor.log[nodes[0]] - factor.log[nodes[1]] for factor in self._factors]
        entry = entry[0] - entry[1] - sum(factors) - (self._clues.total if self._clues else 0)
        grounds = [entry, before[0] - before[1], after[0] - after[1], *factors]
        self.margin: Floats = np.stack(grounds + (self._clues.margins if self._clues else []))
        """By ground and contest: the logarithm of the factor in the chosen tag's favour."""

    def wording(self, ground: int, contest: int) -> str:
        """The ground as a clause."""
        if ground == ENTRY:
            return self._entry_wording(contest)
        first_clues = FIRST_FACTOR + len(self._factors)
        if ground >= first_clues and self._clues:
            parts = self._clues.heaviest(ground - first_clues, contest)
            return phrase([self.facts.fact(int(self.token[contest]), part) for part in parts])
        winner = self._names[self.tag[int(self.margin[ground, contest] < 0), contest]]
        if ground >= FIRST_FACTOR:
            return self._factors[ground - FIRST_FACTOR].wording.format(winner)
        neighbour = (self._before if ground == TAG_BEFORE else self._after)[contest]
        if not neighbour:
            return f"{winner} more often {'opens' if ground == TAG_BEFORE else 'ends'} a sentence"
        name = self._names[neighbour]
        return f"{winner} fits better {'after' if ground == TAG_BEFORE else 'before'} {name}"

    def _entry_wording(self, contest: int) -> str:
        lattice = self._decision.lattice
        sides = slice(None, None, 1 if self.margin[ENTRY, contest] >= 0 else -1)
        more, less = (self._names[tag] for tag in self.tag[sides, contest])
        shares = lattice.share[self.candidate[sides, contest]]
        if self._decision.engine.scorer.reads_marks:
            mark = MARKS[lattice.mark[self.candidate[sides, contest][1]]]
            return f"its entry marks {less} as {_RARITY[mark]}"
        is_listed = lattice.step.at(int(self.token[contest])).endswith("wordlist")
        return (
            f"{'it is' if is_listed else 'words like it are'} more often "
            f"{more} ({percent(shares[0])}) than {less} ({percent(shares[1])})"
        )


class _Clues:
    """The learned weights of every contest, in groups that look at the same neighbours."""

    def __init__(self, decision: Decision, context: ContextWeights, tags: Ints) -> None:
        lattice, weights, token = decision.lattice, context.weights, decision.trellis.token
        pairs = np.arange(0, 2 * len(token) + 1, 2)
        codes = context.code[tags.T.ravel()]
        steps = weights.by_template(context_features(lattice), lattice.slot[token], pairs, codes)
        chosen, rival = steps[:, 0::2].astype(np.int16), steps[:, 1::2].astype(np.int16)
        self.total: Floats = (chosen - rival).sum(axis=0) * weights.unit

        templates = weights.templates.parts
        margin = (chosen - rival) * _could_be_learned(decision, templates, chosen, rival)
        groups: dict[frozenset[object], list[int]] = {}
        for template, parts in enumerate(templates):
            groups.setdefault(_looks_at(parts), []).append(template)
        self._parts = list(map(_worth_saying, templates))
        self.margins: list[Floats] = []
        self._heaviest: list[Ints] = []
        for members in groups.values():
            total = margin[members].sum(axis=0)
            self.margins.append(total * weights.unit)
            self._heaviest.append(np.array(members)[(margin[members] * np.sign(total)).argmax(0)])

    def heaviest(self, group: int, contest: int) -> list[Part]:
        return self._parts[int(self._heaviest[group][contest])]


def _worth_saying(parts: list[Part]) -> list[Part]:
    return [part for part in parts if part not in _UNDERSTOOD] if _looks_at(parts) else parts


def _looks_at(parts: Sequence[Part]) -> frozenset[object]:
    """What a template sees besides the word itself."""
    own = (*Features._fields, "casing")
    return frozenset(
        offset or feature.replace("_tag", "")
        for feature, offset in parts
        if offset or feature not in own
    )


def _could_be_learned(
    decision: Decision, templates: Sequence[Sequence[Part]], chosen: Ints, rival: Ints
) -> Bools:
    """Return whether each template's weight in each contest may be its own, and not another clue's.

    Clues share one hashed table, so one that training never met still finds weights there. None
    was learned for a word outside the training text. And learning moves two rivals' weights in
    opposite ways, which is asked of a clue that names several words, since most of those are new.
    """
    lattice, model = decision.lattice, decision.engine.model
    forms = lattice.words.form
    is_new = np.array(
        [
            not any(each in model for each in (form, word, word.capitalize(), word.upper()))
            for form, word in zip(forms.values, map(fold, forms.values), strict=True)
        ]
    )[forms.codes]
    new_word = {"word": lattice.in_slots(is_new.astype(np.int8))}
    entry, of_word, _ = context_features(lattice)
    holders = feature_holders(lattice, entry, of_word, np.arange(len(entry)))
    for feature, (holder, theirs) in holders.items():
        if Features._fields[theirs] == "word":
            new_word[feature] = new_word["word"][holder]

    slots = lattice.slot[decision.trellis.token]
    learned = np.ones(chosen.shape, np.bool_)
    for template, parts in enumerate(templates):
        words = [part for part in parts if part.feature in new_word]
        for feature, offset in words:
            learned[template] &= new_word[feature][slots + offset] == 0
        if len(words) > 1:
            learned[template] &= chosen[template] * rival[template] < 0
    return learned
