"""The fewest ending rules that, with a list of exceptions, give a set of words their lemmas."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache

RULE_COST = 1.5
"""In exceptions: so a rule has to account for two words at the least."""
_LONGEST_ENDING = 9
_EDITS_TRIED = 3

_Edit = tuple[str, str]
"""What comes off the end of a word, and what goes on."""
_NO_EDIT = ("", "")


def learn_endings(lemmas: Mapping[str, str]) -> dict[str, str]:
    """From words and their lemmas, endings and their replacements. The longest that fits applies.

    The endings form a tree. A rule at one ending holds for all the longer ones below it until
    another takes over, so the cheapest choice is found from the leaves up.
    """
    # By ending: the edits of all its words; of those that have no longer ending; longer endings.
    edits: defaultdict[str, Counter[_Edit]] = defaultdict(Counter)
    own_edits: defaultdict[str, Counter[_Edit]] = defaultdict(Counter)
    longer: defaultdict[str, list[str]] = defaultdict(list)
    pending = {"": [(word, _edit(word, lemma)) for word, lemma in sorted(lemmas.items())]}
    while pending:
        ending, words = pending.popitem()
        edits[ending].update(edit for _, edit in words)
        edit = next(iter(edits[ending]), _NO_EDIT)
        is_settled = len(edits[ending]) == 1 and len(edit[0]) <= len(ending)
        for word, edit in words:
            if is_settled or len(ending) == min(len(word), _LONGEST_ENDING):
                own_edits[ending][edit] += 1
                continue
            below = word[-len(ending) - 1 :]
            if below not in pending:
                longer[ending].append(below)
            pending.setdefault(below, []).append((word, edit))

    @cache
    def cost_under(ending: str, edit: _Edit) -> float:
        exceptions = own_edits[ending].total() - own_edits[ending][edit]
        return exceptions + sum(cheapest(below, edit)[0] for below in longer[ending])

    def cheapest(ending: str, inherited: _Edit) -> tuple[float, _Edit]:
        choices = [(cost_under(ending, inherited), inherited)]
        for edit, count in edits[ending].most_common(_EDITS_TRIED):
            if count > RULE_COST and edit != inherited and len(edit[0]) <= len(ending):
                choices.append((RULE_COST + cost_under(ending, edit), edit))
        return min(choices, key=lambda choice: choice[0])

    rules = {}
    to_visit = [("", _NO_EDIT)]
    while to_visit:
        ending, inherited = to_visit.pop()
        edit = cheapest(ending, inherited)[1]
        if edit != inherited:
            rules[ending] = ending.removesuffix(edit[0]) + edit[1]
        to_visit += [(below, edit) for below in longer[ending]]
    return rules


def _edit(word: str, lemma: str) -> _Edit:
    shared = 0
    while shared < len(word) and word[shared] == lemma[shared : shared + 1]:
        shared += 1
    return word[shared:], lemma[shared:]
