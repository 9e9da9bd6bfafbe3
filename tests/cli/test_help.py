import argparse
import re
import shlex

import pytest

from agts.cli import COMMANDS, _parser
from agts.cli.help import OPENINGS, PURPOSES


def parsers(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for subparser in action.choices.values():
                yield from parsers(subparser)


def test_bare_agts_lists_the_commands(cli):
    result = cli()
    assert (result.status, result.err) == (0, "")
    assert sorted(re.findall(r"(?m)^  (\w+)  ", result.out)) == sorted(COMMANDS)
    assert re.findall(r"(?m)^([\w ]+):$", result.out) == ["examples", *PURPOSES, "options"]
    assert re.search(r"(?m)^ask it:\n  search +find a word", result.out)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_opens_with_examples_that_parse_and_lists_each_option_once(cli, command):
    for parser in parsers(_parser(command)):
        words = parser.prog.split()[1:]
        if words[:1] != [command]:
            continue
        shown = cli(*words, "--help").out
        _, examples, usage, *_ = shown.split("\n\n")
        assert usage.startswith(f"usage: {parser.prog} ")
        heading, *lines = examples.splitlines()
        assert (heading, bool(lines)) == ("examples:", True)
        for line in lines:
            assert line.startswith(f"  {parser.prog}")
            _parser(command).parse_args(shlex.split(line)[1:])
        listed = re.findall(r"(?m)^  (?:-\w\b[^,]*, )?(--[\w-]+)", shown)
        flags = [flag for flag in parser._option_string_actions if flag.startswith("--")]
        assert sorted(listed) == sorted(flags)
        common = OPENINGS[parser.prog].common.split()
        assert listed[: len(common)] == common


def test_wrong_usage_is_told_in_two_lines(cli):
    result = cli("tag", "--format", "nonsense")
    assert result.status == 2
    assert result.err.splitlines()[0] == "usage: agts tag [PATH ...] [options]"
    assert len(result.err.splitlines()) == 2
