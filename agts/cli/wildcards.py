"""Expanding the wildcards that the shell did not, as no shell on Windows does."""

import glob
import os
from argparse import Namespace
from pathlib import Path

_LISTS_OF_PATHS = (
    *("paths", "corpus", "files", "examples", "gold", "corrections"),
    *("untagged", "teach", "wordlist", "rules", "matrix", "reference"),
)


def expand_wildcards(args: Namespace) -> None:
    """Replace each pattern among the paths in `args` with its matches, in order of name."""
    for name in _LISTS_OF_PATHS:
        if isinstance(paths := getattr(args, name, None), list):
            setattr(args, name, [type(path)(match) for path in paths for match in _matches(path)])


def _matches(path: str | Path) -> list[str]:
    """A name that exists stands for itself, and so does a pattern that matches nothing."""
    pattern = os.fspath(path)
    if not any(mark in pattern for mark in "*?[") or os.path.lexists(pattern):
        return [pattern]
    # On Windows a bracket is part of a name, so it is tried as one first.
    for each in (pattern.replace("[", "[[]"), pattern):
        if found := sorted(glob.glob(each, recursive=True)):  # noqa: PTH207
            # `**` also matches the folders of the files that it matches.
            found = [name for name in found if "**" not in pattern or not Path(name).is_dir()]
            return [name for name in found if not Path(name).name.startswith("~$")] or [pattern]
    return [pattern]
