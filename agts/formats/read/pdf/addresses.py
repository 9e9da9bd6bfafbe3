"""Web and e-mail addresses that run on from one line to the next."""

import re

_ADDRESS = re.compile(r"(?i)[(<\[\"“]?(?:(?:https?|ftp):|www\.|doi:|10\.\d{4,}/|[\w.+-]+@)\S*")
_HOST_ALONE = re.compile(
    r"(?i)\W?(?:\w+://|[\w.+-]+@)?(?:www\.)?[\w-]*\.?|.*doi\S*\W10\.|\W?\w+:/*"
)
"""An address that cannot end here, since its host has no top domain or its DOI no number."""
_ENDING = re.compile(
    r"(?:com|org|net|edu|gov|int|info|ac|co|uk|au|ca|de|eu|io|html?|php|aspx?|pdf|docx?|txt|xml)\b"
)
_LIKE_ADDRESS = re.compile(r"[^\s()]*(?:[\w/][_=&%?#]\w|\w\.(?:[a-z]{2}|\d+\.)|\d\.\d{3})")
_PATH = re.compile(r"(?!and/or|s?he/|his/|her/|\d{1,2}/\d{1,2}\b)[\w.~%+-]*/")
_CLOSING = ".,;:)]>\"”'’"
_PROSE_WORDS = frozenset(
    """a accessed also an and are as at be because but by can for from has have if in is it last
    may on or retrieved see so that the this to under using was we were when where which while will
    with""".split()  # noqa: SIM905
)


def runs_on(line: str, following: str) -> bool:
    """Tell whether a line ends within an address, whose rest begins the following line."""
    last, first = line[-300:].rpartition(" ")[2], following.partition(" ")[0]
    if last.endswith(("doi:", "DOI:")) or not (found := _ADDRESS.search(last)):
        return False
    word = first.rstrip(_CLOSING)
    if not word or word[0] in '([<"“' or re.match(r"(?i)https?:|doi:|[\w.+-]+@", word):
        return False
    if _HOST_ALONE.fullmatch(found[0]) and not (word.istitle() and word.isalpha()):
        return last[-1] in "./:@-" or word[0] in "./-" or "." in word
    if last[-1] in "-_=&?#%~+" and not (last[-1] == "?" and word.istitle()):
        return True
    if last[-1] == "/":
        is_sentence = word.istitle() and word.isalpha() and word == first != following
        is_label = re.fullmatch(r"\d{1,3}[.)]", first) and first != following
        return word.lower() not in _PROSE_WORDS and not is_sentence and not is_label
    is_part = bool(_PATH.match(word) or _LIKE_ADDRESS.match(word))
    if last[-1] == ".":
        is_number = last[-2].isalnum() and re.fullmatch(r"\d{4,}\S*|[a-z]+\d\S*", word)
        is_in_doi = bool(is_number and re.search(r"\b10\.\d{4}", last))
        return not word[0].isupper() and (is_part or is_in_doi or bool(_ENDING.match(word)))
    is_rest = word[0] in "/?#&=_%" or (word[0] == "." and len(word) > 1)
    return last[-1].isalnum() and (is_rest or (is_part and not word.startswith("www.")))
