"""Makes agts/formats/read/xml/tei.tsv from the content models of TEI's schema.

python -m corpora.tei_roles ../shared/corpora/tei/tei_all.rng.gz
"""

import gzip
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

from agts.formats.read.xml.roles import TEI_TABLE, XmlRole

_RNG = "{http://relaxng.org/ns/structure/1.0}"
_TEXT = "#text"
_GROUPS = ("choice", "group", "interleave", "mixed", "oneOrMore", "optional", "zeroOrMore")

# A content model says where an element may stand, but not whose words it holds. These are
# decided by what the Guidelines say that the element is for.
_BY_MEANING = {
    XmlRole.HEADER: "facsimile fsdDecl listApp standOff teiHeader",
    XmlRole.HIDDEN: "anchor del metamark rt surplus wit witDetail",
    XmlRole.ASIDE: "binaryObject eg egXML ellipsis gap graphic media notatedMusic space",
    XmlRole.NOTE: "figure floatingText writing",
    XmlRole.READINGS: "app choice rdgGrp ruby subst",
    XmlRole.INLINE: "lem rb rdg",
    XmlRole.PASSAGE: "cit q",
    XmlRole.APART: "actor addrLine role roleDesc street",
    XmlRole.MILESTONE: "cb gb lb pb",
    XmlRole.VERSE: "l line",
    XmlRole.TITLE: "head titlePart",
    XmlRole.SENTENCE: "s",
    XmlRole.WORD: "pc w",
}

_HEADING = """\
# What each TEI element does to the text around it, what it may hold, and what may hold it.
# corpora/tei_roles.py derived this from the schema tei_all, P5 {version}, of the TEI Consortium
# (https://tei-c.org), which is under CC BY 3.0 or the BSD 2-clause licence. Do not edit it.
# element\trole\tholds\tfits in
"""


class Schema:
    def __init__(self, source: str) -> None:
        grammar = ElementTree.fromstring(source)
        self._definitions = defaultdict(list)
        for definition in grammar.iter(_RNG + "define"):
            self._definitions[definition.attrib["name"]].append(definition)
        self.children = {
            element.attrib["name"]: self._content(element, set())
            for element in grammar.iter(_RNG + "element")
            if re.fullmatch(r"\w+", element.get("name", ""))
        }

    def members(self, *classes: str) -> set[str]:
        """The elements of these model classes."""
        patterns = (each for name in classes for each in self._definitions[f"tei_model.{name}"])
        return {name for pattern in patterns for name in self._content(pattern, set())}

    def _content(self, patterns: Iterable[ElementTree.Element], seen: set[str]) -> set[str]:
        """The names of the elements that the patterns allow, and `_TEXT` if they allow text."""
        found = set()
        for pattern in patterns:
            tag, name = pattern.tag.removeprefix(_RNG), pattern.get("name", "*")
            if tag == "element":
                found.add(name)
            elif tag in ("text", "data", "value"):
                found.add(_TEXT)
            elif tag in _GROUPS:
                found |= self._content(pattern, seen)
            elif tag == "ref" and name not in seen:
                seen.add(name)
                for definition in self._definitions[name]:
                    found |= self._content(definition, seen)
        return found


def roles(schema: Schema) -> dict[str, XmlRole]:
    """Each element has the first role that claims it."""
    children = schema.children
    empty = {name for name in children if not children[name]}
    mixed = {name for name in children if _TEXT in children[name]}
    wordless = {name for name in mixed if "w" not in children[name]}
    phrases = schema.members("phrase", "gLike")
    claims = [
        *((role, set(names.split())) for role, names in _BY_MEANING.items()),
        (XmlRole.ASIDE, schema.members("milestoneLike", "global.spoken")),
        (XmlRole.HIDDEN, schema.members("global.meta") | empty),
        (XmlRole.NOTE, schema.members("noteLike", "stageLike")),
        (XmlRole.ATOM, wordless & phrases),
        (XmlRole.ASIDE, wordless),
        (XmlRole.INLINE, children["w"]),
        (XmlRole.PHRASE, phrases),
        (XmlRole.PASSAGE, schema.members("inter") & mixed),
        (XmlRole.APART, schema.members("biblPart") & mixed),
        (XmlRole.ENTRY, schema.members("entryPart", "entryLike") | {"dictScrap"}),
        (XmlRole.BLOCK, set(children)),
    ]
    return {name: next(role for role, names in claims if name in names) for name in children}


def table(source: str) -> str:
    schema = Schema(source)
    version = re.findall(r"P5\sVersion\s+([\d.]*\d)", source)[0]
    lines = []
    for name, role in sorted(roles(schema).items()):
        content = schema.children[name]
        holds = ["text", *(new for new in "sw" if new in content)] if _TEXT in content else []
        fits = [new for new in "sw" if name in schema.children[new]]
        cells = (name, role.name.lower(), " ".join(holds) or "-", " ".join(fits) or "-")
        lines.append("\t".join(cells) + "\n")
    return _HEADING.format(version=version) + "".join(lines)


def read_schema(path: Path) -> str:
    raw = path.read_bytes()
    return (gzip.decompress(raw) if path.suffix == ".gz" else raw).decode()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    TEI_TABLE.write_bytes(table(read_schema(Path(sys.argv[1]))).encode())
