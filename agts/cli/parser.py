"""An argument parser whose help has a summary, examples, the common options, and then the rest.

argparse has no public way to list a parser's arguments, so this one notes each as it is added.
"""

import argparse
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

_Listing = tuple[str, str, dict[str, str]]
"""A section as it is shown: its title, its description, and the help of each entry."""

_HELP_COLUMN = 24
_LEAST_WIDTH = 20
_SHAPES: dict[object, str] = {
    0: "",
    "?": "[{0}]",
    "*": "[{0} ...]",
    "+": "{0} [{0} ...]",
    argparse.PARSER: "{0} ...",
}
"""How values are shown, by `nargs`."""


class _HelpSection(NamedTuple):
    title: str
    description: str
    actions: list[argparse.Action]


class Parser(argparse.ArgumentParser):
    """The parser of one command. Its help begins with that command's entry in `OPENINGS`."""

    def __init__(self, **settings: Any) -> None:
        self._ungrouped: list[argparse.Action] = []
        self._sections: list[_HelpSection] = []
        self._summaries: dict[str, str] = {}
        super().__init__(**settings)

    def add_argument(self, *flags: Any, **settings: Any) -> argparse.Action:
        return _noting(super().add_argument, self._ungrouped)(*flags, **settings)

    def add_argument_group(
        self, title: str | None = None, description: str | None = None, **settings: Any
    ) -> Any:
        group: Any = super().add_argument_group(title, description, **settings)
        self._sections.append(section := _HelpSection(title or "", description or "", []))
        group.add_argument = _noting(group.add_argument, section.actions)
        return group

    def add_mutually_exclusive_group(self, **settings: Any) -> Any:
        group: Any = super().add_mutually_exclusive_group(**settings)
        group.add_argument = _noting(group.add_argument, self._ungrouped)
        return group

    def add_subparsers(self, **settings: Any) -> Any:
        commands: Any = _noting(super().add_subparsers, self._ungrouped)(**settings)
        add_parser = commands.add_parser

        def add_command(name: str, **settings: Any) -> Any:
            self._summaries[name] = settings["help"]
            return add_parser(name, prog=f"{self.prog} {name}", **settings)

        commands.add_parser = add_command
        return commands

    @property
    def arguments(self) -> list[argparse.Action]:
        """Its positional arguments and its options, without those of its subcommands."""
        return [*self._ungrouped, *(each for section in self._sections for each in section.actions)]

    def format_usage(self) -> str:
        """Name only the arguments that must be given: a list of every flag hides them."""
        if self.usage:
            return f"usage: {self.usage % {'prog': self.prog}}\n"
        options = [each for each in self.arguments if each.option_strings and each.required]
        words = [f"{each.option_strings[0]} {_values(each)}" for each in options]
        words += [_values(each) for each in self.arguments if not each.option_strings]
        return " ".join(["usage:", self.prog, *words, "[options]\n"])

    def format_help(self) -> str:
        from agts.cli.help import OPENINGS, PURPOSES

        opening, purposes = OPENINGS[self.prog], PURPOSES if self.prog == "agts" else {}
        examples = "".join(f"  {example}\n" for example in opening.examples)
        summary, _, details = (self.description or "").partition("\n\n")
        parts = [
            _wrapped(summary),
            f"examples:\n{examples}",
            self.format_usage(),
            *_listed([*self._commands(purposes), *self._options(opening.common.split())]),
            _wrapped(details),
            _wrapped(self.epilog or ""),
        ]
        return "\n\n".join(part.strip("\n") for part in parts if part.strip()) + "\n"

    def _commands(self, purposes: Mapping[str, Iterable[str]]) -> Iterator[_Listing]:
        """Yield the subcommands that serve each purpose, and then any others."""
        rest = dict(self._summaries)
        for purpose, names in purposes.items():
            yield purpose, "", {name: rest.pop(name) for name in names if name in rest}
        yield "commands", "", rest

    def _options(self, common_flags: list[str]) -> Iterator[_Listing]:
        """Yield the positional arguments, the common options, and what is left of each group."""
        by_flag = {flag: each for each in self.arguments for flag in each.option_strings}
        common = [by_flag[flag] for flag in common_flags]
        positionals = [each for each in self._ungrouped if not each.option_strings]
        yield "arguments", "", _described(positionals if not self._summaries else [])
        yield "common options", "", _described(common)
        others = _HelpSection("other options" if common else "options", "", self._ungrouped)
        for title, description, actions in (*self._sections, others):
            rest = (each for each in actions if each not in (*common, *positionals))
            yield title, description, _described(rest)


def _noting(add: Callable[..., Any], noted: list[Any]) -> Callable[..., argparse.Action]:
    """Return a function that calls `add`, and also keeps what that returns in `noted`."""

    def add_and_note(*args: Any, **settings: Any) -> argparse.Action:
        action: argparse.Action = add(*args, **settings)
        noted.append(action)
        return action

    return add_and_note


def _values(action: argparse.Action) -> str:
    """Return how an argument's values are shown, such as `FILE`, `{a,b}` or `[PATH ...]`."""
    name = action.dest.upper() if action.option_strings else action.dest
    if action.metavar or action.choices:
        name = str(action.metavar or "{" + ",".join(map(str, action.choices or ())) + "}")
    return _SHAPES.get(action.nargs, "{0}").format(name)


def _described(actions: Iterable[argparse.Action]) -> dict[str, str]:
    """Return each argument's help, by the way that it is written on the command line."""
    described = {}
    for action in actions:
        if action.help != argparse.SUPPRESS:
            written = ", ".join(
                f"{flag} {_values(action)}".rstrip() for flag in action.option_strings
            )
            described[written or str(action.metavar or action.dest)] = (action.help or "") % vars(
                action
            )
    return described


def _listed(sections: list[_Listing]) -> Iterator[str]:
    """Yield each section that has an entry, with the help of all in one column."""
    longest = max(len(name) for _, _, entries in sections for name in entries)
    column = min(longest + 4, _HELP_COLUMN)
    for title, description, entries in sections:
        lines = [f"{title}:", *[_wrapped(description, 2), ""] * bool(description)]
        for name, text in entries.items():
            label, text = f"  {name}  ".ljust(column), _wrapped(text, column)
            fits = len(label) == column
            lines.append((label + text[column:] if fits else f"  {name}\n{text}").rstrip())
        yield "\n".join(lines) if entries else ""


def _wrapped(text: str, indent: int = 0) -> str:
    import shutil
    import textwrap

    width = max(shutil.get_terminal_size().columns - 2, indent + _LEAST_WIDTH)
    margin = " " * indent
    return textwrap.fill(
        " ".join(text.split()), width, initial_indent=margin, subsequent_indent=margin
    )
