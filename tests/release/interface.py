"""Describes the interface of whichever agts is imported.

interface-RELEASE.json is what this file printed in stored-0.1.0/, when it was run with that
release. It is never written again.
"""

import argparse
import dataclasses
import inspect
import json
import re
from pathlib import Path

import agts
from agts.cli import COMMANDS, _parser

_TAG = "tag banks.txt --model ./models/like-lob --with names,phrases,functions --format"
_GOLD = "answers/like-lob.vrt --model ./models/like-lob"
_SEARCH = "search bank banks.txt --model ./models/like-lob --format"
OUTPUTS = [
    *(f"{_TAG} {name}" for name in ("jsonl", "csv", "vertical", "vrt", "xml", "conllu")),
    "tag unseen.txt --model ./models/like-lob --doubtful 0.6",
    "tag unseen.txt --model ./models/like-lob --doubtful 0.6 --format csv",
    f"eval {_GOLD} --scorer hmm --json",
    "diff answers/hmm.txt answers/rarity.txt --json",
    "rules check my-rules.cfgr --model ./models/like-lob --gold answers/like-lob.vrt --json",
    "terms banks.txt --model ./models/like-lob",
    "senses tag bank.senses banks.txt --model ./models/like-lob",
    *(f"{_SEARCH} {name}" for name in ("tsv", "csv", "jsonl")),
]


def flags(parser, command):
    """Yield a line for each flag, with whether it takes a value, and one for each of its values."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from flags(subparser, f"{command} {name}")
        for flag in action.option_strings:
            yield f"{command} {flag}" + " VALUE" * (action.nargs != 0)
            yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def all_flags():
    found = set()
    for command in COMMANDS:
        found.update(flags(_parser(command), "agts"))
    return sorted(found)


def _members(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from _members(item, f"{path}[]")
    elif isinstance(value, dict):
        for name, member in value.items():
            yield f"{path}.{name}"
            yield from _members(member, f"{path}.{name}")


def output_fields(command, output):
    """Name the members of JSON, the attributes of XML, or the columns of a table."""
    if "json" in command:
        records = [output] if "--json" in command else output.splitlines()
        return sorted({name for record in records for name in _members(json.loads(record))})
    if "csv" in command:
        return [f"{at} {name}" for at, name in enumerate(output.splitlines()[0].split(","))]
    names = set(re.findall(r"(?<=<)\w+|\w+(?==\")|^# [\w ]+", output, re.MULTILINE))
    if "conllu" in command:
        names.update(re.findall(r"\w+=(?=[^\t\n]*$)", output, re.MULTILINE))
    widths = {line.count("\t") + 1 for line in output.splitlines() if "\t" in line}
    return sorted(names | {f"{width} columns" for width in widths})


def _value_fields(value, path):
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield f"{path}.{field.name}"
            yield from _value_fields(getattr(value, field.name), f"{path}.{field.name}")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _value_fields(item, f"{path}[]")


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        is_positional = parameter.kind != parameter.KEYWORD_ONLY
        is_optional = parameter.default is not parameter.empty
        yield f"{name}({parameter.name}" + f" at {place}" * is_positional + "=" * is_optional + ")"


def python_names():
    found = {f"agts.{name}" for name in agts.__all__ if hasattr(agts, name)}
    found.update(_parameters("load", agts.load))
    for name in ("search", "count"):
        found.update(_parameters(name, getattr(agts, name)))
    for method in ("tag", "tag_sents", "explain"):
        found.update(_parameters(f"Tagger.{method}", getattr(agts.Tagger, method)))
    found.update(f"Token.{name}" for name in dir(agts.Token) if name[0] != "_")
    found.update(f"Candidate[{at}] {name}" for at, name in enumerate(agts.Candidate._fields))
    text = Path("unseen.txt").read_text(encoding="utf-8")
    explanation = agts.load("./models/like-lob").explain(text[:600])
    return sorted(found | set(_value_fields(explanation, "Explanation")))


if __name__ == "__main__":
    import subprocess
    import sys

    def run(command):
        return subprocess.check_output([sys.executable, "-m", "agts", *command.split()], text=True)

    outputs = {command: output_fields(command, run(command)) for command in OUTPUTS}
    print(
        json.dumps({"flags": all_flags(), "outputs": outputs, "python": python_names()}, indent=0)
    )
