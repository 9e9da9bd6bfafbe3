"""What a chunk may be on the page: the label of an item, a speaker's name, a mark of Markdown."""

import re
from enum import IntEnum, auto

_ONES = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]
_TENS = ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"]
_ALSO_WORDS = {"", "I", "L", "LI", "LV", "XL"}
ROMAN_NUMERALS = frozenset(tens + ones for tens in _TENS for ones in _ONES) - _ALSO_WORDS
_SHAPES = "•‣◦▪●■○►▸\uf0b7\uf0a7\uf0a8\uf0d8\uf0fc\uf076\uf06e\uf071\uf0e0\uf0e8\uf02d\uf09f"
"""Those in the private use area are Word's bullets, from its Symbol and Wingdings fonts."""
BULLETS = frozenset("-*·–" + _SHAPES)


class Role(IntEnum):
    NONE = 0
    LABEL = auto()
    """Such as `1.`, `b)` or `(iv)`."""
    NUMBER = auto()
    """Such as `1` or `A.`, which is a label only among others."""
    BULLET = auto()
    SPEAKER = auto()
    """Capitals and a colon."""
    HEADING = auto()
    RULE = auto()
    """A row of dashes, or the edge of a table."""
    BOLD = auto()
    OPENS_BOLD = auto()
    CLOSES_BOLD = auto()
    GENITIVE = auto()
    """It ends in an `'s` that is a token of its own only if it is a verb."""


_NUMBER = r"\d{1,2}(?:\.\d{1,2})*"
_ROMAN = "|".join(sorted({*ROMAN_NUMERALS, *map(str.lower, ROMAN_NUMERALS)}))
_ROLE = re.compile(
    rf"""(?P<LABEL> \(?(?:{_NUMBER}|[A-Za-z]|{_ROMAN})\.?\) | (?:{_NUMBER}|[a-z]|{_ROMAN})\.
        | \[\d{{1,2}}\] )
    | (?P<NUMBER> {_NUMBER} | [A-Z]\. )
    | (?P<RULE> [-=*_]{{3,}} | \|.* | .*\| )
    | (?P<BOLD> \*\*.+\*\*:? ) | (?P<OPENS_BOLD> \*\*.+ ) | (?P<CLOSES_BOLD> .+\*\*:? )
    | (?P<BULLET> [-*+·–—o§Øü] | [{_SHAPES}].* | -[^\W\d].* )
    | (?P<SPEAKER> [A-Z][A-Z\d]*: )
    | (?P<HEADING> \#{{1,6}} )""",
    re.VERBOSE,
)


def role_of(shape: str) -> Role:
    """Return the role that the outline of a chunk suggests."""
    if match := _ROLE.fullmatch(shape):
        return Role[match.lastgroup or ""]
    return Role.BULLET if is_picture(shape) else Role.NONE


def is_picture(word: str) -> bool:
    """Whether a word begins with an emoji, or is the heart `<3`."""
    first = word[:1]
    return "\u2600" <= first <= "\u27bf" or "\U0001f000" <= first <= "\U0001faff" or word == "<3"
