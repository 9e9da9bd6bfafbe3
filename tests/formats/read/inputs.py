"""Reading bytes as `agts tag` would, and building the zip files that documents are."""

import io
import zipfile
from itertools import pairwise
from typing import NamedTuple

from agts.core.numbering import Numbering
from agts.formats.read.reader import read_pieces
from agts.formats.read.source import ReadOptions, Source
from agts.tokenise.conventions import Conventions
from agts.tokenise.tokeniser import Tokeniser

CONVENTIONS = Conventions(
    clitics=frozenset({"n't", "'s"}),
    titles=frozenset({"Mr."}),
    after_hanging_hyphen=frozenset({"and"}),
)
TOKENISER = Tokeniser(CONVENTIONS, {"well", "known"})


class Sentence(NamedTuple):
    text: str
    """Its tokens, with a space between each two."""
    text_id: str
    number: int
    meta: dict
    is_title: bool
    opens_paragraph: bool
    spans: list


class Read(NamedTuple):
    sentences: list
    warnings: list
    left_out: dict

    @property
    def texts(self):
        return [sentence.text for sentence in self.sentences]

    def each(self, field):
        return [getattr(sentence, field) for sentence in self.sentences]


def read(name, content, size=100_000, **options):
    data = content if isinstance(content, bytes) else content.encode()
    found, numbering = Read([], [], {}), Numbering()
    text_id, asked = name.partition(".")[0], ReadOptions(**options)
    source = Source(io.BytesIO(data), name, text_id, TOKENISER, found.warnings.append, asked)
    source.size = size
    for piece in read_pieces(source):
        batch = piece.batch(TOKENISER)
        numbering.renumber(batch)
        words, meta = batch.spelling.strings(), batch.meta()
        spans = list(zip(batch.start.tolist(), batch.end.tolist(), strict=True))
        for at, (start, end) in enumerate(pairwise(batch.words.token_offsets)):
            found.sentences.append(
                Sentence(
                    " ".join(words[start:end]),
                    batch.text_id.at(at),
                    int(batch.number[at]),
                    dict(meta[at]) if meta else {},
                    bool(batch.words.is_title[at]),
                    bool(batch.opens_paragraph[at]),
                    spans[start:end],
                )
            )
    found.left_out.update(source.left_out)
    return found


def written(found, content):
    """What stands in the input at the offsets of each token."""
    return [content[start:end] for spans in found.each("spans") for start, end in spans]


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return data.getvalue()


def word_xml(root, content):
    spaces = (
        'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
        'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
        'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
    )
    return f"<w:{root} {spaces}>{content}</w:{root}>"


def docx(body, **parts):
    others = {f"word/{name}.xml": word_xml(name, content) for name, content in parts.items()}
    return zipped({"word/document.xml": word_xml("document", f"<w:body>{body}</w:body>"), **others})


def open_document(kind, body, styles="", parts=None):
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in [
            *((each, each) for each in ("office", "text", "table", "style")),
            ("draw", "drawing"),
        ]
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}"
        f"</office:automatic-styles><office:body><office:{kind}>{body}</office:{kind}>"
        "</office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": f"application/vnd.oasis.opendocument.{kind}",
            "content.xml": content,
            "META-INF/manifest.xml": "<manifest/>",
            **(parts or {}),
        }
    )
