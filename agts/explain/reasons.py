"""One or two plain sentences on why each token has its tag, in the tagset that is on show."""

import math
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from agts.arrays.column import Column
from agts.core.lattice import ALIVE
from agts.core.tagset import Tag
from agts.explain.contests import ITSELF, START, Contests, offsets_seen
from agts.explain.grounds import NOTICEABLE, Surroundings, heaviest, packed
from agts.explain.on_its_own import OnItsOwn
from agts.explain.rivals import in_output_tags, likeliest_classes
from agts.explain.wording import capitalised, cited, contrasted, described, quoted
from agts.grammar.rules import Pattern, Rule
from agts.grammar.wording import plain_reason
from agts.model.output_tagset import tags_as_written
from agts.pipeline.analysis import Analysis

LONGEST = 220
"""In characters."""
_LONGEST_FIRST = 175
"""The page puts some words before the first sentence of a word that the user has decided."""
_NARROW = math.log(2)
_SETTLED_ALONE = math.log(30)
"""A UD class that is not listed is no real rival if the word itself is this much against it."""
_LONGEST_PHRASE = 50
_SURE = 0.9


class Reason(NamedTuple):
    first: str
    """A sentence that opens by saying what the word is."""
    second: str = ""
    because: tuple[int, ...] = ()
    """How far from the word each word is that it names as a ground, the heaviest first."""
    contest: int = -1
    """The contest that it tells of, if the tag had a rival."""

    @property
    def text(self) -> str:
        return f"{self.first} {self.second}".rstrip()


def reasons(analysis: Analysis) -> Column:
    """Return what the review page shows of each token's reason, as three fields parted by tabs.

    They are its first sentence, its second if it has one, and its grounds as `packed` gives them.
    """
    if not len(analysis.decision.lattice):
        return Column([], analysis.decision.chosen)
    reasoner = Reasoner(analysis)
    bars = packed(reasoner.contests)
    return Column.of(
        f"{first}\t{second}\t{bars[contest] if contest >= 0 else ' '.join(map(str, because))}"
        for first, second, because, contest in map(reasoner.reason, range(len(analysis.tag.codes)))
    )


class Reasoner:
    """Gives the reason of any token in one batch."""

    def __init__(self, analysis: Analysis) -> None:
        self._decision = decision = analysis.decision
        engine, self._lattice = decision.engine, decision.lattice
        tags = tags_as_written(engine.model.tagset, engine.options.tagset)
        self._tags = {tag.name: tag for tag in tags}
        is_upos = engine.options.tagset == "upos"
        written = decision.upos if is_upos else Column(engine.spellings, decision.own_tag)
        self._tag: list[str] = written.strings()
        kinds = written.map(lambda name: self._tags.get(name, Tag(name)).kind).strings()
        self.neighbours = Surroundings(analysis.batch, kinds)
        self._words = self.neighbours.words
        self._alone = OnItsOwn(decision, self._tags)
        self._contrast = cache(self._contrast_of)
        self._described = cache(lambda name: capitalised(described(self._tags[name])))
        self._rule_reason = cache(self._reason_of_rule)

        self.contests = contests = Contests(decision, in_output_tags(decision))
        pairings = contests.pairings
        own = np.where(contests.ground == ITSELF, contests.margin, 0).sum(axis=1)
        is_remote = ~pairings.is_listed & (own > _SETTLED_ALONE)
        contest = contests.of_token.copy()
        contest[pairings.token[is_remote]] = -1
        self._had_classes = set(pairings.token[is_remote].tolist())
        self._contest: list[int] = contest.tolist()
        self._rival: list[str] = Column(pairings.names, pairings.tag[1]).strings()
        self._odds: list[float] = contests.margin.sum(axis=1).tolist()
        self._heaviest = heaviest(contests)
        self._striker: list[list[int]] = self._lattice.removed_by[pairings.candidate].T.tolist()

    def reason(self, token: int) -> Reason:
        if token in self._units:
            return self._of_unit(token, *self._units[token])
        contest = self._contest[token]
        if contest >= 0:
            found = self._of_contest(token, contest)
        elif token in self._struck:
            found = self._of_strike(token, *self._struck[token])
        elif self._has_class_by_rule(token):
            found = self._of_strike(token, int(self._lattice.decided_by[token]), "")
        else:
            why = self._alone.without_rival(token, self._words[token], token in self._had_classes)
            found = Reason(f"{self._described(self._tag[token])}: {why}.")
        if len(found.first) + len(found.second) >= LONGEST:
            return found._replace(second="")
        return found

    def _has_class_by_rule(self, token: int) -> bool:
        if self._lattice.lost_classes is None:
            return False
        rules, number = self._decision.engine.grammar.rules, self._lattice.decided_by[token]
        return bool(0 <= number < len(rules) and rules[number].of_classes)

    def _contrast_of(self, name: str, rival_name: str) -> str:
        tag, rival = self._tags[name], self._tags[rival_name]
        return f"{capitalised(contrasted(tag, rival))} rather than {contrasted(rival, tag)}"

    def _of_contest(self, token: int, contest: int) -> Reason:
        """Name the heaviest ground, and then add the most useful thing that there is room for."""
        tag, rival, odds = self._tag[token], self._rival[contest], self._odds[contest]
        ground, helper, helper_margin = self._heaviest[contest]
        word, lead = self._words[token], self._contrast(tag, rival)
        usually, aside = self._alone.frequency(token, word, tag, rival)
        because: tuple[int, ...] = (ground,) if ground < START else ()
        lead += " in a close call" * (odds < _NARROW)
        if odds <= 0:
            why, because = "only because that fits the best reading of the whole sentence", ()
        elif ground != ITSELF:
            why = f"mainly because {self.neighbours.clause(token, ground)}"
        elif usually and len(f"{lead}, mainly because {usually}") < _LONGEST_FIRST:
            why, aside = f"mainly because {usually}", ""
        else:
            why = f"mainly because of the word {cited(word)} itself"
        first = f"{lead}, {why}."

        second = self._about_rules(token, contest)
        if second and len(first) + len(second) < LONGEST:
            return Reason(first, second, because, contest)
        if odds > 0 and ground == ITSELF and helper_margin >= NOTICEABLE:
            second = f"It helps that {self.neighbours.clause(token, helper)}."
            if helper < START and len(first) + len(second) < LONGEST:
                because += (helper,)
        else:
            second = aside
        return Reason(first, second, because, contest)

    def _about_rules(self, token: int, contest: int) -> str:
        """Say what a rule had to do with a contest, if any had."""
        against_chosen, against_rival = self._striker[contest]
        if token in self._struck:
            number, struck = self._struck[token]
            tag = contrasted(self._tags[struck], self._tags[self._tag[token]])
            return f"{capitalised(self._whose(number))} had already ruled out {tag}."
        if against_chosen != ALIVE:
            return "That outweighs a rule which speaks against this tag."
        if against_rival == ALIVE or not (reason := self._rule_reason(against_rival)):
            return ""
        return f"A rule agrees: {reason}"

    def _whose(self, number: int) -> str:
        grammar = self._decision.engine.grammar
        if isinstance(grammar.sources[number], Pattern):
            return "a fixed phrase"
        return "your rule" if number < grammar.user_rule_count else "a rule"

    def _reason_of_rule(self, number: int) -> str:
        engine = self._decision.engine
        return plain_reason(engine.grammar.rules[number], engine.model.tagset)

    def _of_strike(self, token: int, number: int, struck: str) -> Reason:
        """Name the rule or pattern that removed the likeliest of the other tags."""
        source = self._decision.engine.grammar.sources[number]
        tag = self._tag[token]
        lead = self._contrast(tag, struck) if struck else self._described(tag)
        if isinstance(source, Rule):
            reason = self._rule_reason(number)
            where, because = self.neighbours.around(token, offsets_seen(source))
            first = f"{lead}, because {self._whose(number)} says so{where and ' '}{where}."
            return Reason(first, reason and f"Its reason: {reason}", because)
        start = token - self._place_in(source, token)
        phrase, because = self._phrase(token, start, len(source.words))
        return Reason(f"{lead}, because it is part of the fixed phrase {phrase}.", "", because)

    def _place_in(self, pattern: Pattern, token: int) -> int:
        """Return a token's place in a pattern that is known to cover it."""
        grammar, literal = self._decision.engine.grammar, self._literals
        wanted = [grammar.literals[word] for word in pattern.words]
        places = range(min(len(wanted), token + 1))
        return next(at for at in places if literal[token - at : token - at + len(wanted)] == wanted)

    def _of_unit(self, token: int, tag: int, size: int, place: int) -> Reason:
        name = self._decision.engine.spellings[tag]
        phrase, because = self._phrase(token, token - place + 1, size)
        first = (
            f"Part of the fixed phrase {phrase}, which as a whole is {described(self._tags[name])}."
        )
        if self._decision.p[token] < _SURE:
            return Reason(
                first, "The tagger is not sure that its words belong together here.", because
            )
        if self._decision.tag.at(token) == name:
            return Reason(first, "Each of its words gets the tag of the whole.", because)
        return Reason(first, f"The tag’s last two digits say: {size} words, word {place}.", because)

    def _phrase(self, token: int, start: int, size: int) -> tuple[str, tuple[int, ...]]:
        """Quote some words, and give the distances of those other than the token."""
        others = tuple(at - token for at in range(start, start + size) if at != token)
        return quoted(self.neighbours.text(start, start + size), _LONGEST_PHRASE), others

    @cached_property
    def _literals(self) -> list[int]:
        literals: list[int] = self._decision.engine.grammar.literals_of(self._lattice).tolist()
        return literals

    @cached_property
    def _units(self) -> dict[int, tuple[int, int, int]]:
        """By token that is written as part of a multiword unit: its `Ditto`."""
        engine, codes = self._decision.engine, self._decision.tag.codes
        if not engine.unit_spellings:
            return {}
        first, dittos = len(engine.spellings), engine.grammar.idioms.dittos
        return {at: dittos[codes[at] - first] for at in (codes >= first).nonzero()[0].tolist()}

    @cached_property
    def _struck(self) -> dict[int, tuple[int, str]]:
        """By token: the commonest other tag that it lost for good, after what struck it out."""
        lattice, engine = self._lattice, self._decision.engine
        if not len(out := (~lattice.in_play).nonzero()[0]):
            return {}
        is_upos = engine.options.tagset == "upos"
        spellings, tags = (
            likeliest_classes(self._decision) if is_upos else (engine.spellings, lattice.tag)
        )
        out = out[np.argsort(lattice.share[out], kind="stable")]
        rows = np.stack([lattice.token[out], lattice.removed_by[out], tags[out]]).T.tolist()
        return {
            token: (number, spellings[tag])
            for token, number, tag in rows
            if spellings[tag] != self._tag[token]
            and (self._contest[token] < 0 or spellings[tag] != self._rival[self._contest[token]])
        }
