"""Which words of a chunk the conventions or the splitter's patterns can be speaking of.

`etc` is named only before a stop, `Then` only as the chunk's first word, and `of` only as its last.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from string import ascii_letters, digits, punctuation

import numpy as np

from agts.arrays.groups import Bools, Ints
from agts.arrays.hash_table import HashTable
from agts.core.spelling import plain
from agts.tokenise.chunk_keys import keys_between
from agts.tokenise.chunks import Spaced
from agts.tokenise.conventions import Conventions, fused_parts
from agts.tokenise.graphemes import outline
from agts.tokenise.roles import ROMAN_NUMERALS
from agts.tokenise.splitter import NAMED_IN_PATTERNS

_ANYWHERE = 2**63 - 1
_BEFORE_FIRST_WORD = " ([{\"'`*_>;"
_BEFORE_UNIT = "0.,:"
_WORD = re.compile("(?<![a-z])(?=([a-z]+)(.?))")


def _neighbour_bits() -> Ints:
    """Return, by code point, a bit for each character that it may be read as."""
    bits = np.ones(0x2029, np.int64)
    bits[:33] = bits[0x7F] = 2
    bits[[*map(ord, digits)]] = 4
    bits[[*map(ord, ascii_letters)]] = 8
    bits[[*map(ord, punctuation)]] = 16 << np.arange(len(punctuation))
    bits[ord("`")] |= bits[ord("'")]
    for mark in map(chr, range(0x2010, 0x2028)):
        for alike in outline(mark)[0] + plain(mark):
            bits[ord(mark)] |= bits.take(ord(alike), mode="clip")
    return bits


_BITS = _neighbour_bits()


def _bits_of(characters: str) -> int:
    bits = 0
    for character in characters:
        bits |= _BITS.item(min(ord(character), len(_BITS) - 1))
    return bits


def _uses(c: Conventions) -> Iterator[tuple[Iterable[str], str, str]]:
    """Yield each list, with the characters that must come before or after one of its plain words.

    With neither, the word counts anywhere.
    """
    endings = c.clitics | c.genitives
    capitalised = {word for word in c.openers | c.after_abbreviations if not word.islower()}
    # The `Could` of `Couldn't` ends within a run of letters.
    joined = [word + end for end in endings if end[0].isalpha() for word in capitalised]
    yield [*capitalised, *joined], _BEFORE_FIRST_WORD, ""
    yield [*c.speech_verbs, *map(str.lower, ROMAN_NUMERALS)], _BEFORE_FIRST_WORD, ""
    yield c.never_last, "", " "
    yield c.never_genitive, "", "".join(ending[0] for ending in endings)
    yield c.kept_prefixes, "", "-"
    yield c.kept_suffixes, "-", ""
    yield c.units, _BEFORE_UNIT, ""
    yield c.abbreviations | c.titles | c.before_numbers | c.also_words, "", "."
    yield c.whole | endings | c.proclitics | c.elided_endings, "", ""
    yield ["".join(fused_parts(entry)[0]) for entry in c.fused], "", ""


class NamedWords:
    def __init__(self, conventions: Conventions) -> None:
        # By word: the neighbours before and after it, in small letters and then with a capital.
        beside: dict[str, list[int]] = defaultdict(lambda: [0] * 4)
        self.digits: set[str] = set()
        """Those that occur in the lists."""
        for number, (entries, before, after) in enumerate(
            [*_uses(conventions), (NAMED_IN_PATTERNS, "", "")]
        ):
            usual = (_bits_of(before), _bits_of(after)) if before or after else (_ANYWHERE, 0)
            for entry in map(str.lower, entries):
                if not entry.isalpha() and entries is not NAMED_IN_PATTERNS:
                    self.digits.update(filter(digits.__contains__, entry))
                for found in _WORD.finditer(entry):
                    own = 0, _bits_of(found[2])
                    if not found[2]:
                        own = (_bits_of(entry[found.start() - 1]), 0) if found.start() else usual
                    # The first list is of capitalised words.
                    for place in range(2 * (number == 0), 4):
                        beside[found[1]][place] |= own[place % 2]
        self._keys = HashTable(keys_between(*Spaced.of(list(beside))))
        self._before, self._after = np.array([[0] * 4, *beside.values()]).reshape(-1, 2).T
        self.words = set(beside)

    def among(self, chunks: Spaced, small: Spaced) -> Bools:
        """Return whether each run of letters is named. `small` has the runs, in small letters."""
        _, _, start, end = small
        row = 2 * self._keys.find(keys_between(*small)) + (chunks.codes.take(start) < ord("a"))
        before = _BITS.take(chunks.codes.take(start - 1), mode="clip") & self._before.take(row)
        after = _BITS.take(chunks.codes.take(end), mode="clip") & self._after.take(row)
        is_named: Bools = before | after != 0
        return is_named
