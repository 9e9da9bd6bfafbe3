"""A formula within a sentence, written on one line as a person would type it: `(a+b)/2`."""

import re
from xml.etree.ElementTree import Element

from agts.files.archive import attribute, local_name
from agts.formats.read.superscripts import as_power

_SIMPLE = re.compile(r"[\w.]*|\([^()]*\)")
_UNSEEN = ("annotation", "annotation-xml", "mphantom", "phant", "del")


def linear(element: Element) -> str:
    """Write out an element of Word's mathematics (ECMA-376 OMML), or of MathML."""
    name = local_name(element)
    if name in _UNSEEN or name.endswith("Pr"):
        return ""
    if not len(element):
        return element.text or "" if name in ("t", "mi", "mn", "mo", "mtext", "ms") else ""
    parts = [linear(child) for child in element if not child.tag.endswith("Pr")]
    last = "".join(parts[-1:])
    if name in ("f", "mfrac"):
        return "/".join(map(_grouped, parts))
    if name in ("sSup", "msup", "sSubSup", "msubsup"):
        return "".join(parts[:-1]) + _power(last)
    if name == "rad":
        return as_power("".join(parts[:-1])) + "√" + _grouped(last)
    if name == "msqrt":
        return "√" + _grouped("".join(parts))
    if name == "d":
        inner = _sign(element, "sepChr", ",").join(parts)
        return _sign(element, "begChr", "(") + inner + _sign(element, "endChr", ")")
    if name == "nary":
        return " ".join(filter(None, [_sign(element, "chr", "∫"), *parts]))
    return (" " if name in ("func", "m", "mr", "eqArr", "mtable", "mtr") else "").join(parts)


def _grouped(text: str) -> str:
    return text if _SIMPLE.fullmatch(text) else f"({text})"


def _power(text: str) -> str:
    raised = as_power(text)
    return raised if raised != text or text in "′″*" else "^" + _grouped(text)


def _sign(element: Element, name: str, usual: str) -> str:
    """Return the bracket or operator that an element's properties name, or else the usual one."""
    sign = attribute(element.find(f"*/{{*}}{name}"), "val")
    return usual if sign is None else sign
