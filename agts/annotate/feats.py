"""The morphological features of Universal Dependencies, from feats.txt in the model's folder.

A line has a tag, the features (`_` for none) and any tests. Of the lines that fit a token, the last
one holds. feats_clues.py lists what can be tested.

    VBN  Tense=Past|VerbForm=Part|Voice=Pass
    VBN  Tense=Past|VerbForm=Part  verb=have

Treebanks differ in what they mark. Where the file begins `treebanks: ewt gum`, a line with the test
`like=gum` holds only for a user who asks for that treebank's conventions. The first is the default.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from agts.annotate.feats_clues import CLUES, clues_of
from agts.arrays.column import Column
from agts.arrays.groups import Ints, offsets_of
from agts.arrays.hash_table import HashTable, scattered
from agts.arrays.strings import keys_of
from agts.core.batch import Words
from agts.core.tagset import Tagset
from agts.errors import AgtsError, error_at
from agts.files.datafiles import data_lines, unescape
from agts.model.folder import FEATS, Folder

TREEBANKS = "treebanks:"
LIKE = "like"

_FEATURE = r"[^=|]+=[^=|]+"
_FEATURES = re.compile(rf"_|{_FEATURE}(?:\|{_FEATURE})*")
_CLUE_NUMBER = {name: number for number, name in enumerate(CLUES)}
_CLUE_FACTOR = scattered(np.arange(1, len(CLUES) + 1)) | np.uint64(1)
"""By clue: what the key of its value is multiplied by. A line's key is the sum for its tests."""


class FeatsRule(NamedTuple):
    tests: dict[str, str]
    """The value that each clue must have. `tag` is always among them."""
    feats: str


class FeatsChooser:
    """Looks a token up once for each set of clues that its tag's lines test."""

    def __init__(self, rules: Sequence[FeatsRule], tagset: Tagset) -> None:
        self._rules, self._tagset = rules, tagset
        self._feats = Column.of(["", *(rule.feats for rule in rules)])

        tested: list[dict[tuple[int, ...], None]] = [{} for _ in tagset.names]
        rule_of_key: dict[int, int] = {}
        factors = _CLUE_FACTOR.tolist()
        for number, (tests, _) in enumerate(rules, 1):
            clues = [_CLUE_NUMBER[name] for name in tests]
            tested[tagset.number[tests["tag"]]][tuple(sorted(clues))] = None
            values = _keys(list(tests.values())).tolist()
            key = sum(factors[clue] * value for clue, value in zip(clues, values, strict=True))
            rule_of_key[key % 2**64] = number
        self._keys = HashTable(np.array(list(rule_of_key), np.uint64))
        self._rule_of_key = np.array([0, *rule_of_key.values()])

        self._tested = [_Tested.of(list(templates)) for templates in tested]
        """By tag."""

    def column(self, words: Words, own_tag: Ints, upos: Column) -> Column:
        """Return each token's features, as CoNLL-U writes them, or an empty string."""
        rule = np.zeros(len(words), np.intp)
        if self._rules and len(words):
            clues = clues_of(words, self._tagset, own_tag, upos)
            value_keys = _keys(clues.values)
            order = own_tag.astype(np.int16).argsort(kind="stable")
            offsets = offsets_of(np.bincount(own_tag)).tolist()
            for (used, tests), start, end in zip(self._tested, offsets, offsets[1:], strict=False):
                if start < end and used:
                    tokens = order[start:end]
                    clue_keys = np.zeros((len(used) + 1, end - start), np.uint64)
                    clue_keys[:-1] = value_keys.take([clues.codes(clue, tokens) for clue in used])
                    clue_keys[:-1] *= _CLUE_FACTOR[used, None]
                    keys = clue_keys.take(tests, axis=0).sum(axis=0)
                    rules = self._rule_of_key.take(self._keys.find(keys.ravel()))
                    rule[tokens] = rules.reshape(keys.shape).max(axis=0)
        return Column(self._feats.values, self._feats.codes.take(rule))


def _keys(values: Sequence[str]) -> Ints:
    """Return a key for each value. Not even an empty one has 0, which stands for no test."""
    return scattered(keys_of(values) + np.uint64(1))


class _Tested(NamedTuple):
    """The sets of clues that one tag's lines test, side by side."""

    clues: list[int]
    tests: Ints
    """By test and set: a place in `clues`. Shorter sets are filled with the next place."""

    @classmethod
    def of(cls, templates: Sequence[Sequence[int]]) -> "_Tested":
        clues = sorted(set(chain(*templates)))
        places = (map(clues.index, template) for template in templates)
        return cls(clues, np.array(list(zip_longest(*places, fillvalue=len(clues))), np.intp))


def read_feats(folder: Folder, tagset: Tagset, like: str | None = None) -> Iterator[FeatsRule]:
    """The lines of feats.txt that hold under one treebank's conventions."""
    path = folder.path_of(FEATS)
    rows = [(number, line.split()) for number, line in data_lines(folder.text(FEATS))]
    treebanks = [name for _, row in rows if row[0] == TREEBANKS for name in row[1:]]
    if like and like not in treebanks:
        remedy = f"choose from {', '.join(treebanks)}" if treebanks else "leave the option out"
        raise AgtsError(f"this model has no features like those of {like}; {remedy}")
    like = like or next(iter(treebanks), "")
    for number, row in rows:
        tag, *fields = map(unescape, row)
        feats, *written = fields or [""]
        if tag == TREEBANKS:
            continue
        if tag not in tagset:
            raise error_at(path, number, f"there is no tag {tag}; {tagset.remedy(tag)}")
        if not _FEATURES.fullmatch(feats):
            remedy = f"write them like `{tag} Number=Sing|Person=3`, or `{tag} _` for none"
            raise error_at(path, number, f"the features cannot be read; {remedy}")
        tests = {}
        for test in written:
            name, equals, value = test.partition("=")
            if not equals or name not in (*CLUES, LIKE):
                remedy = f"write one like word=you, with one of {', '.join(CLUES)}"
                raise error_at(path, number, f"`{test[:40]}` is no test; {remedy}")
            tests[name] = value
        if tests.pop(LIKE, like) == like:
            yield FeatsRule(tests | {"tag": tag}, feats.removeprefix("_"))
