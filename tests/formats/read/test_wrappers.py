"""Prose within licences, labels and corpus codes."""

import pytest

from agts.errors import AgtsError
from agts.formats.read.account import count_words
from tests.formats.read.inputs import docx, read, written


def book(title, start="*** START OF THE PROJECT GUTENBERG EBOOK X ***"):
    return f"""The Project Gutenberg eBook of {title}

You may copy it.

Title: {title}
Author: Ann Lee
Release date: May 1, 2004 [eBook #1]

{start}

Produced by Bo Ray and the Online
Proofreading Team

The tide turned.

We left.

End of Project Gutenberg's {title}

*** END OF THE PROJECT GUTENBERG EBOOK X ***

Project Gutenberg is a trademark.
"""


def classic(number, headline):
    return f"""
                     {number} of 2 DOCUMENTS

                     The Harbour Post

                  May 3, 2011 Tuesday
                     Late Edition

{headline}

BYLINE: Ann Lee

LENGTH: 3 words

MAYOR: Boats wait.

SUBJECT: HARBOURS (90%); FERRIES (80%); SHIPPING (78%); WEATHER (60%);
TIDES (50%)

LOAD-DATE: May 4, 2011

                Copyright 2011 Harbour Press
                    All Rights Reserved
"""


def uni(headline):
    return f"""{headline}
The Harbour Post
May 3, 2011 Tuesday
Copyright 2011 Harbour Press All Rights Reserved
Section: NEWS; Pg. 2
Length:\xa03 words
Byline:\xa0Ann Lee
Body
MAYOR: Boats wait.
Classification
Language: ENGLISH
Load-Date: May 4, 2011
End of Document
"""


def factiva(headline):
    lines = "By Ann Lee\n3 words\n3 May 2011\nThe Harbour Post\nHPOST\nEnglish\n(c) 2011 Harbour"
    return f"{headline}\n\n{lines}\n\nMAYOR: Boats wait.\n\nDocument HPOST00020110503e75300001\n\n"


COVER = """Date and Time: Friday, 1 March 2024 10:00:00 GMT
Job Number: 1234
Documents (2)
1. Fog
Client/Matter: -None-
Search Terms: boats
2. Gales
Client/Matter: -None-
"""


def assert_all_is_accounted_for(found, content):
    assert written(found, content) == " ".join(found.texts).split()
    tagged = sum(count_words(text) for text in found.texts)
    assert tagged + sum(found.left_out.values()) == count_words(content)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "start",
    [
        "*** START OF THE PROJECT GUTENBERG EBOOK X ***",
        "***START OF THIS PROJECT GUTENBERG EBOOK A LONG\nTITLE***",
        "*END*THE SMALL PRINT! FOR PUBLIC DOMAIN ETEXTS*Ver.04.29.93*END*",
    ],
)
def test_a_gutenberg_book(start, line_end):
    content = book("Tides", start).replace("\n", line_end)
    found = read("a.txt", content)
    assert (found.texts, found.each("text_id")) == (["The tide turned .", "We left ."], ["a", "a"])
    fields = {"title": "Tides", "author": "Ann Lee", "release_date": "May 1, 2004"}
    assert found.sentences[1].meta == fields and found.sentences[1].opens_paragraph
    assert_all_is_accounted_for(found, content)
    assert "read as a Project Gutenberg file" in found.warnings[0]
    plain = read("a.txt", content, format="text")
    assert "trademark" in plain.texts[-1] and not plain.warnings


@pytest.mark.parametrize("size", [10, 100_000])
def test_books_in_one_file_are_texts_of_their_own(size):
    found = read("a.txt", book("Tides") + book("Winds"), size=size)
    assert (found.each("text_id"), found.each("number")) == (["a-1"] * 2 + ["a-2"] * 2, [1, 2] * 2)
    assert found.sentences[2].meta["title"] == "Winds"


@pytest.mark.parametrize(
    "content",
    [
        classic(1, "Fog") + classic(2, "Gales"),
        "Download Request: Selected Items\nTerms: boats\n"
        + classic(1, "Fog")
        + classic(2, "Gales"),
        uni("Fog") + uni("Gales"),
        COVER + uni("Fog") + uni("Gales"),
        factiva("Fog") + factiva("Gales"),
    ],
    ids=range(5),
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_news_export(content, line_end):
    content = content.replace("\n", line_end)
    found = read("a.txt", content)
    assert found.texts == ["Fog", "MAYOR : Boats wait .", "Gales", "MAYOR : Boats wait ."]
    assert found.each("text_id") == ["a-1", "a-1", "a-2", "a-2"]
    fields = found.sentences[3].meta
    assert (fields["publication"], fields["byline"]) == ("The Harbour Post", "Ann Lee")
    assert "2011" in fields["date"]
    assert_all_is_accounted_for(found, content)


def test_a_news_export_in_word():
    lines = (COVER + uni("Fog") + uni("Gales")).splitlines()
    found = read("a.docx", docx("".join(f"<w:p><w:r><w:t>{x}</w:t></w:r></w:p>" for x in lines)))
    assert found.texts[::2] == ["Fog", "Gales"] and len(found.texts) == 4


@pytest.mark.parametrize(
    ("content", "sentences"),
    [
        (
            "\n##1001 <h> Fog <p> It was @ @ @ @ @ @ @ @ @ @ thick . # We sat @ home\n@@1002 Rain",
            ["1001 Fog", "1001 It was thick .", "1001 We sat @ home", "1002 Rain"],
        ),
        ("@@1001 @!ANN-LEE : Hello @!BO Hi @(End-of-clip)", ["a ANN-LEE Hello", "a BO Hi"]),
        (
            "<ICLE-FR-UCL-0001.1>\nHe said <*> once <R>\n\nso\n<ICLE-FR-UCL-0002.1>\nNo.",
            ["ICLE-FR-UCL-0001.1 He said once", "ICLE-FR-UCL-0001.1 so", "ICLE-FR-UCL-0002.1 No ."],
        ),
        (
            "<I><$A>\n<ICE-IND:S1A-001#1:1:A>\nwe <}> <-> goed </-> <+> went </+> </}> <,,> home\n"
            "<ICE-IND:S1A-001#2:1:A> <[> yes </[> <O> laughs </O>\n<$B><#>oh <X> no </X></I>",
            ["a A we goed home", "a A yes", "a B oh"],
        ),
        (
            '<h nt="FR" nr="FR001">\n<S>\n<A> (erm) go .. on </A>\n<B> <laughs> yes </B>\n</S></h>',
            ["a A erm go on", "a B yes"],
        ),
        ("<A Lee>\n<T Fog>\nIt was\n<P 2>\nthick.", ["a It was thick ."]),
    ],
    ids=range(6),
)
def test_corpus_codes(content, sentences):
    found = read("a.txt", content)
    parts = (
        (each.text_id, *filter(None, [each.meta.get("speaker")]), each.text)
        for each in found.sentences
    )
    assert list(map(" ".join, parts)) == sentences
    assert written(found, content) == " ".join(found.texts).split()


@pytest.mark.parametrize(
    "content",
    [
        "Project Gutenberg marks the START OF THE PROJECT GUTENBERG text.",
        "## 2024 in review\n\n@@ 5 lines",
        "We read 3 of 12 DOCUMENTS in all.\nLength: 5 words",
        "<DOC-1><p>It is XML.</p></DOC-1>",
    ],
)
def test_what_only_mentions_a_wrapper_is_not_unwrapped(content):
    found = read("a.txt", content)
    assert not found.warnings and not found.left_out


def test_a_wrapper_that_was_asked_for_must_be_known():
    with pytest.raises(AgtsError, match="is in no layout that agts knows"):
        read("a.txt", "Only prose.", format="wrapped")


@pytest.mark.parametrize(
    "body",
    [
        "<div>Copy it &amp; share.</div><div><span>{start}</span></div><p>The tide turned.</p>"
        "<div><span>{end}</span></div><p>Donate.</p>",
        "<pre>Copy it &amp; share.\r\n{start}\r\n\r\nProduced by Bo\r\n</pre><p>The tide turned."
        "<pre>\r\nEnd of Project Gutenberg's Tides\r\n\r\n{end}\r\nDonate.</pre>",
        "<pre>Café.\n{start} The tide turned.\n{end} Donate.</pre>",
    ],
)
def test_a_gutenberg_web_page_loses_its_licence(body):
    start, end = (f"*** {edge} OF THE PROJECT GUTENBERG EBOOK X ***" for edge in ("START", "END"))
    page = f"<html><body>{body.format(start=start, end=end)}</body></html>"
    found = read("a.html", page)
    assert found.texts == ["The tide turned ."] and "Project Gutenberg" in found.warnings[0]
    assert written(found, page) == ["The", "tide", "turned", "."]
    assert found.left_out["Project Gutenberg's header and licence"] >= 16


def test_a_web_page_about_gutenberg_is_read_whole():
    found = read("a.html", "<html><p>End of Project Gutenberg?</p><p>No.</p></html>")
    assert len(found.texts) == 2 and not found.warnings
