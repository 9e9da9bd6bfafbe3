"""The outline of a chunk: one character for each that a reader sees.

Accents, soft hyphens, emoji modifiers and curly quotes then need no mention in any pattern.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from unicodedata import category, normalize

_ALIKE = str.maketrans(
    {
        **dict.fromkeys("‘’‚‛ʼ´", "'"),
        **dict.fromkeys("“”„‟", '"'),
        **dict.fromkeys("\u2010\u2011\u2212", "-"),
    }
)
_JOINER = "\u200d"
_COMMON = re.compile("[!-~¡-¬®-˿\u2010-\u2027€]*")
_SEEN, _MARK, _UNSEEN, _CONTROL, _FLAG = range(5)


@lru_cache(maxsize=4096)
def _role(character: str) -> int:
    kind = category(character)
    if kind[0] == "M" or "\U0001f3fb" <= character <= "\U0001f3ff":
        return _MARK
    if kind == "Cf":
        return _MARK if character >= "\U000e0020" else _UNSEEN
    if kind == "Cc":
        return _CONTROL
    return _FLAG if "\U0001f1e6" <= character <= "\U0001f1ff" else _SEEN


def outline(chunk: str) -> tuple[str, Sequence[int], Sequence[int]]:
    """Return one character for each cluster of `chunk`, and where each cluster starts and ends.

    A control character becomes a space. Characters of no width are left out.
    """
    if _COMMON.fullmatch(chunk):
        alike = chunk if chunk.isascii() else chunk.translate(_ALIKE)
        return alike, range(len(chunk)), range(1, len(chunk) + 1)
    bases: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    for at, character in enumerate(chunk):
        role = _role(character)
        if role == _UNSEEN:
            continue
        if bases and bases[-1] != " " and role != _CONTROL:
            joined = chunk[at - 1] == _JOINER and category(bases[-1]) == category(character) == "So"
            ends_flag = role == _FLAG == _role(bases[-1]) and starts[-1] == at - 1
            if role == _MARK or joined or ends_flag:
                ends[-1] = at + 1
                if character == "\u20e3":  # A digit on a keycap is a picture.
                    bases[-1] = "\u25a3"
                elif role == _MARK:
                    bases[-1] = normalize("NFC", bases[-1] + character)[0]
                continue
        bases.append(" " if role == _CONTROL else character)
        starts.append(at)
        ends.append(at + 1)
    return "".join(bases).translate(_ALIKE), starts, ends
