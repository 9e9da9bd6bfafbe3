import gzip
import io
import zipfile

import pytest

from agts.errors import AgtsError
from agts.files import encodings as decoding
from agts.files.datafiles import read_data
from agts.files.encodings import BLOCK, decode

TEXT = "The café’s “naïve” menu costs £5 — really…\r\nNext line.\r"


class Pipe(io.RawIOBase):
    """Gives a few bytes at a time, and cannot seek."""

    def __init__(self, raw):
        self._raw = io.BytesIO(raw)

    def read(self, size=-1):
        return self._raw.read(min(size, 7))


def read(raw, encoding=None):
    warnings = []
    return "".join(decode(Pipe(raw), "in.txt", encoding, warnings.append)), warnings


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_with_or_without_a_mark(monkeypatch, codec, mark):
    monkeypatch.setattr(decoding, "BLOCK", 33)
    text, warnings = read((mark + TEXT).encode(codec))
    assert text == TEXT
    assert bool(warnings) == (not mark and codec != "utf-8")


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        (TEXT, "cp1252"),
        ("café", "latin-1"),
        ("BMW opened a café.", "cp1252"),
        ("Señor Müller paid ½ at 20°.", "latin-1"),
        ("“Wait…”—“Why?”", "cp1252"),
        ("The café’s “naïve” menu isn’t long — it’s short.", "mac_roman"),
        ("Мы читали эту книгу весь вечер, и она нам очень понравилась. " * 5, "cp1251"),
    ],
)
def test_a_legacy_encoding_is_guessed_aloud(text, codec):
    decoded, (warning,) = read(text.encode(codec))
    assert decoded == text
    assert "in.txt: not UTF-8; guessed" in warning and "--encoding" in warning


def test_the_first_accent_may_come_far_into_the_file():
    text = "plain words\n" * (BLOCK // 5) + TEXT
    assert read(text.encode("cp1252"))[0] == text


@pytest.mark.parametrize("lines", [3, BLOCK // 4])
def test_damaged_utf8_is_never_patched_or_reread(lines):
    with pytest.raises(
        AgtsError, match=rf"in.txt:{lines + 1}: byte 0xE9 is not utf-8; .*--encoding"
    ):
        read("café\r\n".encode() * lines + b"caf\xe9 noir")


def test_a_named_encoding_is_obeyed():
    assert read("żółw".encode("iso-8859-2"), "latin2") == ("żółw", [])
    assert read(TEXT.encode("utf-8-sig"), "UTF8") == (TEXT, [])
    assert read(TEXT.encode("utf-16"), "utf-16") == (TEXT, [])
    with pytest.raises(AgtsError, match="byte 0xE9 is not utf-8"):
        read(b"caf\xe9 noir", "utf-8")


@pytest.mark.parametrize("name", ["klingon", "hex", ""])
def test_an_unknown_encoding(name):
    with pytest.raises(AgtsError, match="there is no text encoding"):
        read(b"text", name)


def word_file():
    raw = io.BytesIO()
    with zipfile.ZipFile(raw, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")
    return raw.getvalue()


@pytest.mark.parametrize(
    ("raw", "what"),
    [
        (b"%PDF-1.7\n1 0 obj", "a PDF file"),
        (word_file(), "a Word file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a Word or other Office file"),
        (b"{\\rtf1\\ansi text}", "a Rich Text"),
        (gzip.compress(b"text", mtime=0), "compressed with gzip"),
        (bytes(range(256)) * 4, "a binary file"),
        (bytes(100), "a binary file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_named(raw, what):
    with pytest.raises(AgtsError, match=f"in.txt: is {what}.*; "):
        read(raw)


@pytest.mark.parametrize("text", ["", "a\x1b[31m b\x07\x1a", "A stray \0." + " More text." * 9])
def test_a_few_control_characters_are_still_text(text):
    assert read(text.encode()) == (text, [])


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_data_files_are_as_tolerant(tmp_path, codec):
    path = tmp_path / "special.txt"
    path.write_bytes("café NN\r\ntea NN\r".encode(codec))
    assert read_data(path) == "café NN\ntea NN\n"
