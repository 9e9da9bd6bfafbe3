"""Learning rules from a tagged corpus, the most useful first."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agts.arrays.groups import Floats
from agts.grammar.rules import Rule
from agts.grammar.syntax.notation import rule_text
from agts.grammar.wording import reason_for
from agts.pipeline.decision import Decision
from agts.pipeline.engine import Engine
from agts.scoring.paths import score
from agts.training.rules.evidence import Evidence, Part, gather, leakage_bound
from agts.training.rules.sample import Sample
from agts.training.rules.search import Draft, RuleSearch
from agts.training.rules.trial import grammar_of, outcome

_CAUTION = 0.3
"""Striking a wrong tag counts as this much of an error, times the hmm scorer's belief in it."""
_MARGIN = 3.5
"""The last word that a rule takes in may be this many times as leaky as the rule as a whole."""
_RULES_BETWEEN_RUNS = 20
_NEARLY_BEST = 0.8


@dataclass(frozen=True)
class Limits:
    leakage: float = 0.01
    """The most that a rule may remove the right tag, as a share of its firings."""
    support: int = 5
    """How many words each tag or word that a rule lists must help to settle."""
    count: int = 100

    def admit(self, fired: int, leaked: int) -> bool:
        """Whether this evidence shows, with 95% confidence, a rule to be within `leakage`.

        No evidence could show a leakage of 0, so that limit asks only that no leak was seen.
        """
        is_sound = leakage_bound(fired, leaked) <= self.leakage if self.leakage else not leaked
        return is_sound and fired >= max(self.support, 1)


def _risk(part: Part, hmm: Engine) -> Floats:
    """Return the risk of striking each candidate.

    A few clean examples prove little where the wrong tag was a plausible one.

    Where the scorer is itself mistaken, its belief is no reason to spare a tag.
    """
    decision = Decision(score(replace(part.lattice), hmm.scorer), hmm)
    is_credible = (decision.own_tag == part.gold)[part.lattice.token]
    return np.where(part.is_right, 1.0, _CAUTION * decision.candidate_p * is_credible)


def propose(parts: Sequence[Part], engine: Engine, limits: Limits) -> Iterator[Rule]:
    """Each rule is fitted to what the grammar leaves undecided with all those before it added."""
    tagset = engine.model.tagset
    hmm = Engine(engine.model, replace(engine.options, scorer="hmm"))
    risk = np.concatenate([_risk(part, hmm) for part in parts])
    sample = Sample([part.lattice for part in parts], risk, len(tagset))
    # Where no leak is allowed, a finite price still lets clean rules through; `within_limits` bars
    # the others.
    search = RuleSearch(sample, tagset, 1 / (_MARGIN * max(limits.leakage, 0.001)), limits.support)
    rules: list[Rule] = []
    # The best draft known for each first action. Worth mostly falls as other rules are taken, so
    # only the draft on top needs fitting again.
    heap: list[tuple[float, int, bool, Draft]] = []

    def run_grammar() -> None:
        grammar = grammar_of(engine, adding=rules)
        sample.restart(np.concatenate([part.after(grammar).alive for part in parts]))

    def offer(name: int, deletes: bool, draft: Draft | None) -> None:
        if draft is not None and draft.worth > 0:
            heapq.heappush(heap, (-draft.worth, name, deletes, draft))

    run_grammar()
    for name in range(1, len(search.names)):
        for deletes in (True, False):
            offer(name, deletes, search.best(name, deletes))
    while heap and len(rules) < limits.count:
        promise, name, deletes, draft = heapq.heappop(heap)
        draft = search.refit(draft)
        if draft.worth < -promise * _NEARLY_BEST:
            fresh = search.best(name, deletes)
            draft = fresh if fresh and fresh.worth > draft.worth else draft
        if draft.worth <= 0 or (heap and draft.worth < -heap[0][0] * _NEARLY_BEST):
            offer(name, deletes, draft)
            continue
        fired, leaked = search.evidence(draft)
        if not limits.admit(fired, 0):
            continue  # The best that this action has left is too rare to be proved.
        # A leaky draft is applied too, though not kept, so that the search moves on.
        search.apply(draft)
        if limits.admit(fired, leaked):
            rules.append(search.rule(draft))
            yield rules[-1]
            if len(rules) % _RULES_BETWEEN_RUNS == 0:
                run_grammar()
        offer(name, deletes, search.best(name, deletes))


def within_limits(
    rules: Sequence[Rule], parts: Sequence[Part], engine: Engine, limits: Limits
) -> list[Evidence]:
    """The rules that keep to the limits in a real run, where they fire in order of priority."""
    while True:
        of_all = gather(parts, grammar_of(engine, adding=rules), examples=1)
        by_rule = {id(each.source): each for each in of_all}
        evidence = [by_rule[id(rule)] for rule in rules]
        kept = [
            rule
            for rule, each in zip(rules, evidence, strict=True)
            if limits.admit(each.fired, each.leaked)
        ]
        if len(kept) == len(rules):
            return evidence
        rules = kept


def learned_text(
    evidence: Sequence[Evidence], parts: Sequence[Part], engine: Engine, limits: Limits
) -> str:
    tokens = sum(len(part.gold) for part in parts)
    rules = [each.source for each in evidence if isinstance(each.source, Rule)]
    before = outcome(parts, engine.grammar, engine)
    after = outcome(parts, grammar_of(engine, adding=rules), engine)
    lines = [
        f"# Learned from {tokens:,} tokens, with --leakage {limits.leakage * 100:g}%.",
        "# After each rule: the leakage that it stays under, with 95% confidence.",
        "# On that text, with these rules added to the model's:",
    ]
    measures = ("one tag left", "right tag removed", "accuracy")
    for name, old, new in zip(measures, before, after, strict=True):
        lines.append(f"#   {name:<18}{old / tokens:>7.2%} -> {new / tokens:.2%}")
    lines.append("# Expect more leakage on other text: measure it with `agts rules check --gold`.")
    for rule, each in zip(rules, evidence, strict=True):
        lines += ["", f"# {reason_for(rule)}"]
        for leak in each.examples:
            words = f"{leak.before} [{leak.word}_{leak.right_tag}] {leak.after}".split()
            lines.append(f"# a leak: {' '.join(words)}")
        bound = leakage_bound(each.fired, each.leaked)
        counts = f"fired {each.fired:,}, leaked {each.leaked:,}: under {bound:.2%}"
        lines.append(f"{rule_text(rule)}  # {counts}")
    return "\n".join(lines) + "\n"
