"""Rules and patterns that no text can make fire."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from agts.core.tagset import Tagset
from agts.files.diagnostics import Diagnostic, Span
from agts.grammar.lint.shadowed import Reach
from agts.grammar.rules import Item, Pattern, Rule
from agts.grammar.syntax.notation import item_text


class WordFacts(Protocol):
    """What the tokeniser and phase 1 make of a folded word."""

    def tags(self, word: str) -> frozenset[int]:
        """Every tag that it can be offered, however it is capitalised."""

    def parts(self, word: str) -> Sequence[str]:
        """The tokens that it is in running text."""


_Reason = tuple[str, str]


def futile_rules(
    rules: Sequence[Rule], spans: Sequence[Span], tagset: Tagset, known: WordFacts | None
) -> Iterator[Diagnostic]:
    for rule, span in zip(rules, spans, strict=True):
        reach = Reach.of(rule, tagset)
        reason = _by_its_form(reach) or (known and _by_its_words(rule, reach, tagset, known))
        if reason:
            yield span.warning("never-fires", f"the rule can never fire: {reason[0]}", reason[1])
        elif known:
            places = [Item(words=rule.words), *rule.left, *rule.right]
            yield from _split_words([w for place in places for w in place.words], span, known)


def _by_its_form(reach: Reach) -> _Reason | None:
    if not reach.named:
        return "no word has the tag ---", "use `---` before the arrow, for a sentence's edge"
    if not (reach.struck and reach.kept):
        return "it names every tag", "name only the tags to select or delete"
    for near in (-1, 1):
        if reach.frame.get(near) == frozenset([0]) and 0 not in reach.frame.get(2 * near, {0}):
            return "nothing lies beyond `---`", "a rule sees one sentence; delete the outer item"
    return None


def _by_its_words(rule: Rule, reach: Reach, tagset: Tagset, known: WordFacts) -> _Reason | None:
    lazily = map(known.tags, rule.words)
    if not rule.words or any(tags & reach.struck and tags & reach.kept for tags in lazily):
        return None
    offered = {tag for word in rule.words for tag in known.tags(word)}
    words = item_text(Item(words=rule.words))
    names = "/".join(dict.fromkeys(tagset.names[tag] for tag in sorted(offered)))
    remedy = "a rule never adds a tag or removes the last; list the word's tags in a --wordlist"
    if offered.isdisjoint(reach.named):
        return f"{words} is never offered {item_text(rule.action)}", remedy
    return f"{words} can only be {names}", remedy


def _split_words(words: Sequence[str], span: Span, known: WordFacts) -> Iterator[Diagnostic]:
    for word in dict.fromkeys(words):
        if len(parts := known.parts(word)) > 1:
            message = f"in running text, {word} is {len(parts)} words: {' '.join(parts)}"
            start = span.source.lower().find(word, span.start, span.end)
            where = span.part(start, start + len(word)) if start >= 0 else span
            yield where.warning("split-word", message, "give each part a place of its own")


def futile_patterns(
    patterns: Sequence[Pattern], spans: Sequence[Span], tagset: Tagset, known: WordFacts | None
) -> Iterator[Diagnostic]:
    earlier: dict[tuple[str, ...], list[Pattern]] = {}
    for pattern, span in zip(patterns, spans, strict=True):
        rivals = earlier.setdefault(pattern.words, [])
        if same := [rival for rival in rivals if rival.tags == pattern.tags]:
            yield span.warning(
                "duplicate", f"the pattern repeats line {same[0].line}", "delete one"
            )
        elif fixed := [rival for rival in rivals if not rival.if_chosen]:
            message = f"line {fixed[0].line} gives these words other tags, and is tried first"
            yield span.warning("contradicted", message, "keep one; rules can choose by context")
        elif known:
            yield from _unavailable(pattern, span, tagset, known)
            yield from _split_words(pattern.words, span, known)
        rivals.append(pattern)


def _unavailable(
    pattern: Pattern, span: Span, tagset: Tagset, known: WordFacts
) -> Iterator[Diagnostic]:
    for word, tag in zip(pattern.words, pattern.tags, strict=True):
        if tagset.number[tag] not in known.tags(word):
            message = f"the pattern can never fire: {word} is never offered {tag}"
            remedy = "a pattern only chooses among candidates; add the tag to the word's entry"
            yield span.warning("never-fires", message, remedy)
