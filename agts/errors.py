"""The one exception that agts raises for anything that its user can put right."""

from collections.abc import Iterable
from os import PathLike


class AgtsError(Exception):
    """Bad input. The message is one line: where, what is wrong, and the remedy."""


def error_at(path: str | PathLike[str], line: int | None, problem: str) -> AgtsError:
    """An error that names its file and, where there is one, its line."""
    return AgtsError(f"{path}: {problem}" if line is None else f"{path}:{line}: {problem}")


def counted(number: int, noun: str) -> str:
    """Return `1 file` or `1,200 files`, for a message."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def nearest(wrong: str, choices: Iterable[str]) -> str | None:
    """The choice that was most likely meant, whatever the case it was typed in."""
    from difflib import get_close_matches

    by_upper = {choice.upper(): choice for choice in choices}
    close = get_close_matches(wrong.upper(), by_upper, n=1, cutoff=0.5)
    return by_upper[close[0]] if close else None
