"""What `agts rules check` shows: diagnostics, and the measures of rules."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from agts.errors import counted
from agts.files.diagnostics import Diagnostic
from agts.grammar.rules import Pattern
from agts.grammar.syntax.notation import pattern_text, rule_text
from agts.training.rules.evidence import Evidence, Source
from agts.training.rules.trial import TrialReport

_COLOURS = {"error": "bold red", "warning": "bold yellow"}
_LONGEST_EXCERPT = 160
_TYPES = [
    "pattern",
    *(
        f"{order}-order {at}-position"
        for order in ("second", "first")
        for at in ("mid", "pre", "post")
    ),
    "no context",
]
_HEADINGS = f"{'fired':>8}{'leaked':>8}{'leakage':>9}{'net':>6}"


def _show(*parts: str | tuple[str, str]) -> None:
    console = Console(soft_wrap=True)
    with console.capture() as captured:
        console.print(Text.assemble(*parts), end="")
    print(captured.get())


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def _short(path: str) -> str:
    """From the current folder, if it lies below it."""
    is_below = Path(path).is_relative_to(Path.cwd())
    return str(Path(path).relative_to(Path.cwd())) if is_below else path


def show_diagnostics(diagnostics: Sequence[Diagnostic], files: int) -> None:
    for each in diagnostics:
        span, colour = each.span, _COLOURS[each.severity]
        skipped = max(span.start - _LONGEST_EXCERPT // 2, 0) * (span.end > _LONGEST_EXCERPT)
        excerpt = _printable(span.source[skipped : skipped + _LONGEST_EXCERPT])
        start, end = span.start - skipped, span.end - skipped
        underline = " " * cell_len(excerpt[:start]) + "^" * max(cell_len(excerpt[start:end]), 1)
        margin = " " * len(str(span.line))
        _show(
            (f"{_short(span.path)}:{span.line}:{span.start + 1}: ", "bold"),
            (f"{each.severity}[{each.code}]", colour),
            f": {_printable(each.message)}\n",
            (f"  {span.line} | ", "dim"),
            f"{excerpt.rstrip()}\n",
            (f"  {margin} | ", "dim"),
            (f"{underline}\n", colour),
            (f"  {margin} = help: ", "cyan"),
            f"{_printable(each.remedy)}\n",
        )
    counts = Counter(each.severity for each in diagnostics)
    found = " and ".join(counted(counts[kind], kind) for kind in _COLOURS if counts[kind])
    print(f"{found or 'No problems'} in {counted(files, 'file')}.")


def _type_of(source: Source) -> str:
    if isinstance(source, Pattern):
        return "pattern"
    return source.kind if source.left or source.right else "no context"


def _text_of(source: Source) -> str:
    return pattern_text(source) if isinstance(source, Pattern) else rule_text(source)


def _by_type(evidence: Sequence[Evidence]) -> dict[str, list[Evidence]]:
    groups = {name: [each for each in evidence if _type_of(each.source) == name] for name in _TYPES}
    return {name: group for name, group in groups.items() if group}


def _totals(group: Sequence[Evidence]) -> dict[str, int]:
    fields = ("fired", "leaked", "fixed", "broken")
    totals = {name: sum(getattr(each, name) for each in group) for name in fields}
    return totals | {"net": totals["fixed"] - totals["broken"]}


def _figures(group: Sequence[Evidence]) -> tuple[str, str]:
    """The columns under `_HEADINGS`, and their style."""
    fired, leaked, _, _, net = _totals(group).values()
    text = f"{fired:>8,}{leaked:>8,}{leaked / max(fired, 1):>9.2%}{f'{net:+,}' if net else 0:>6}"
    return text, "red" if net < 0 else "green" if net else ""


def show_report(report: TrialReport) -> None:
    for path, of_file in groupby(report.evidence, lambda each: each.source.path):
        _show_file(_short(path), list(of_file))

    _show((f"\n{'type':<27}{'rules':>6}{'dead':>6}{_HEADINGS}", "bold"))
    for name, group in (_by_type(report.evidence) | {"all": report.evidence}).items():
        dead = sum(not each.fired for each in group)
        _show(f"{name:<27}{len(group):>6,}{dead:>6,}", _figures(group))

    title = f"{counted(report.tokens, 'token')}, {report.scorer} scorer"
    _show((f"\n{title:<34}{'without':>9}{'with':>9}{'change':>17}", "bold"))
    rows = ("one tag left", "right tag removed", "accuracy")
    for name, before, after in zip(rows, report.without, report.with_them, strict=True):
        shares = f"{before / report.tokens:>9.2%}{after / report.tokens:>9.2%}"
        print(f"{name:<34}{shares}{after - before:>+10,} tokens")
    print(
        "\nleaked: it removed the right tag. net: tokens right with it, less those right without."
    )


def _show_file(path: str, evidence: Sequence[Evidence]) -> None:
    if live := [each for each in evidence if each.fired]:
        _show((f"\n{path}\n{'line':>5}{_HEADINGS}  rule", "bold"))
    for each in live:
        _show(f"{each.source.line:>5}", _figures([each]), f"  {_text_of(each.source)}")
        for example in each.examples:
            place = Path(example.file).name + (f":{example.line}" if example.line else "")
            _show(
                f"{'':>12}{_printable(example.before)} ",
                (f"[{_printable(example.word)}_{example.right_tag}]", "bold yellow"),
                f" {_printable(example.after)}",
                (f"  ({place})", "dim"),
            )
    if dead := [each.source for each in evidence if not each.fired]:
        _show((f"\n{path}: dead rules, which never fired", "bold"))
    for source in dead:
        print(f"{source.line:>5}  {_text_of(source)}")


def report_as_json(report: TrialReport) -> dict[str, Any]:
    def shares(counts: Sequence[int]) -> dict[str, float]:
        names = ("unique", "leakage", "accuracy")
        return {name: count / report.tokens for name, count in zip(names, counts, strict=True)}

    return {
        "tokens": report.tokens,
        "scorer": report.scorer,
        "without": shares(report.without),
        "with": shares(report.with_them),
        "types": {
            name: {"rules": len(group), "dead": sum(not each.fired for each in group)}
            | _totals(group)
            for name, group in _by_type(report.evidence).items()
        },
        "rules": [
            {
                "file": each.source.path,
                "line": each.source.line,
                "text": _text_of(each.source),
                "type": _type_of(each.source),
                **_totals([each]),
                "examples": [example._asdict() for example in each.examples],
            }
            for each in report.evidence
        ],
    }
