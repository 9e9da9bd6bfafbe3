"""Whether raised text is a citation, which is left out, or a power, which belongs to its word."""

import re

NOTE_MARKS = "note marks"
"""The kind under which citations and the marks of notes are accounted for."""
CONTEXT = 40
"""How many characters before a superscript are enough to tell what it is."""

_NUMBERS = r"\d{1,3}(?:\s?[,;–−‐-]\s?\d{1,3})*"
_NUMBER = re.compile(r"\d{1,3}[,)]?")
_MARK = re.compile(
    rf"""(?:,\s?)?(?: {_NUMBERS}[,)]? | \({_NUMBERS}\) | [*∗†‡§¶]{{1,3}}
      | (?:\[[^\[\]]{{1,24}}\][,\s]{{0,2}})+ )""",
    re.VERBOSE,
)
_LETTER = re.compile(r"[a-z](?:,[a-z])*|[ivx]{2,4}")
_UNIT_OR_VARIABLE = re.compile(
    r"""(?: (?<![^\W\d_])(?<!\w['’])
            (?: [^\W\d_] | [cdkmnµμ]m | [mnµμ]s | ft | yd | mi | kg | mc | ax | bx | dx | dt | xy
              | sec | min | mol | sin | cos | tan | log | [Cc]hi | [Ee]ta | [α-ω]\w | \w[α-ω] )
          | \d\s?in
          | \([^()\s]*\s?[+−=/×][^()]*\) | \([a-z\d]\s?[–-]\s?[a-z\d]\)
        )$""",
    re.VERBOSE,
)
_QUANTITY = re.compile(r"(?<![\w.,-])(?!(?:1[5-9]|20)\d\d$)\d+(?:[.,]\d+)?$|(?<=\d[x×])10$")
"""A number that is neither a year nor part of a name."""
_ENDS_CLAUSE = re.compile(r"""[^\W\d_][.,;:?!]["'’”)]?$""")
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_POWER = re.compile(r"[+−–-]?\d+[+−–-]?")


def is_note_mark(raised: str, before: str) -> bool:
    """Tell whether raised text cites a source or a note, given the text before it in its paragraph.

    A number is a power after a unit, a variable or another number, as in m² and 10³. After a space
    or at the start it is kept, since it may be part of what follows, as in ¹⁴C.
    """
    raised, before = raised.strip(), before[-CONTEXT:]
    if _LETTER.fullmatch(raised):
        # Later letters may end an old abbreviation, as in receivᵈ.
        follows_word = raised[0] in "abc" and re.search(r"[a-z]{4}$", before)
        return bool(follows_word or _ENDS_CLAUSE.search(before))
    if not _MARK.fullmatch(raised) or not before.strip():
        return False
    if not _NUMBER.fullmatch(raised):
        return True
    if before[-1].isspace() or before[-1] in "([/" or _QUANTITY.search(before):
        return False
    return not (len(raised) == 1 and _UNIT_OR_VARIABLE.search(before))


def as_power(raised: str) -> str:
    """Write a raised number in raised figures, so that 10³ is not 103. Letters stay, as in 1st."""
    return raised.translate(_RAISED) if _POWER.fullmatch(raised.strip()) else raised
