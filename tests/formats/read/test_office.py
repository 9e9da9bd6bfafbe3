"""Word and OpenDocument texts come out as the page shows them, and the rest is accounted for."""

import io
import re
import zipfile

import pytest

from agts.errors import AgtsError
from agts.files import archive
from tests.formats.read.inputs import docx, open_document, read, word_xml, zipped
from tests.formats.read.test_documents import field, paragraph, run

RAISED = '<w:vertAlign w:val="superscript"/>'
ODT_RAISED = (
    '<style:style style:name="Up"><style:text-properties style:text-position="super 58%"/>'
    "</style:style>"
)


def word_file(marked):
    """Text between carets is raised, and each of its characters is a run of its own."""
    parts = enumerate(marked.split("^"))
    return docx(paragraph(*(run(each, RAISED * (at % 2)) for at, part in parts for each in part)))


def odt_file(marked):
    spans = re.sub(r"\^(.*?)\^", r'<text:span text:style-name="Up">\1</text:span>', marked)
    return open_document("text", f"<text:p>{spans}</text:p>", ODT_RAISED)


@pytest.mark.parametrize("build", [word_file, odt_file])
@pytest.mark.parametrize(
    ("marked", "text"),
    [
        ("Tides^7^ move sand^2, 9–11^ and mud.^[4]^", "Tides move sand and mud ."),
        ("We saw it^3^ in 2019^4^ and vitamin D^15^ too", "We saw it in 2019 and vitamin D too"),
        ("5 km^2^ hold 10^6^ on the 21^st^ day", "5 km² hold 10⁶ on the 21st day"),
        ("^12^In 2^1^/2 days", "12 In 2 1/2 days"),
        ("Oakes^*^ left,^a^ then Lee", "Oakes left , then Lee"),
    ],
)
def test_a_citation_is_left_out_and_a_power_is_kept(build, marked, text):
    assert read("a", build(marked)).texts == [text]


def instruction(text):
    return field("begin") + f"<w:r><w:instrText>{text}</w:instrText></w:r>" + field("end")


def part(name, text):
    return f"<m:{name}><m:r><m:t>{text}</m:t></m:r></m:{name}>"


@pytest.mark.parametrize(
    ("content", "shown"),
    [
        ('<w:r><w:sym w:font="Symbol" w:char="F0B1"/></w:r>', "±"),
        ('<w:r><w:sym w:font="Symbol" w:char="0062"/></w:r>', "β"),
        ('<w:r><w:sym w:font="Wingdings" w:char="F04A"/></w:r>', "☺"),
        ('<w:r><w:sym w:font="Webdings" w:char="F061"/></w:r>', ""),
        (run("\uf044c", '<w:rFonts w:ascii="Symbol"/>'), "Δχ"),
        (run("W", '<w:rStyle w:val="Greek"/>'), "Ω"),
        (run("m", '<w:rFonts w:ascii="Segoe UI Symbol"/>'), "m"),
        (instruction('SYMBOL 112 \\f "Symbol" \\s 12'), "π"),
        (instruction("EQ \\f(3,4)"), "3/4"),
        (
            '<w:r><mc:AlternateContent><mc:Choice><w:symEx w:char="1F600"/></mc:Choice>'
            "<mc:Fallback><w:t>😀</w:t></mc:Fallback></mc:AlternateContent></w:r>",
            "😀",
        ),
        (f"<m:oMath><m:f><m:fPr/>{part('num', 2)}{part('den', 3)}</m:f></m:oMath>", "2/3"),
        (f"<m:oMath><m:sSup>{part('e', 10)}{part('sup', 4)}</m:sSup></m:oMath>", "10⁴"),
        (
            '<w:r><w:fldChar w:fldCharType="begin"><w:ffData><w:ddList><w:result w:val="1"/>'
            '<w:listEntry w:val="never"/><w:listEntry w:val="often"/></w:ddList></w:ffData>'
            f"</w:fldChar></w:r>{field('end')}",
            "often",
        ),
        (run("key", '<w:rStyle w:val="Answer"/>'), ""),
        (run("key", '<w:rStyle w:val="Answer"/><w:vanish w:val="0"/>'), "key"),
    ],
    ids=lambda value: "" if "<" in value else value,
)
def test_signs_fields_and_styles_read_as_word_shows_them(content, shown):
    styles = (
        '<w:style w:styleId="Greek"><w:rPr><w:rFonts w:ascii="Symbol"/></w:rPr></w:style>'
        '<w:style w:styleId="Unseen"><w:rPr><w:vanish/></w:rPr></w:style>'
        '<w:style w:styleId="Answer"><w:basedOn w:val="Unseen"/></w:style>'
    )
    [text] = read("a.docx", docx(paragraph("so ", content, " then"), styles=styles)).texts
    assert text.split() == ["so", *shown.split(), "then"]


def test_a_dropped_capital_begins_its_word():
    initial = paragraph("W", properties='<w:framePr w:dropCap="drop"/>')
    assert read("a.docx", docx(initial + paragraph("e sailed."))).texts == ["We sailed ."]


FULL = "The boats of the harbour go out at dawn, and they sail with"


@pytest.mark.parametrize(
    ("lines", "sentences"),
    [
        ([FULL, "the tide."], 1),
        ([FULL, "", "Captain Oakes, who has known these waters for many years and", "more."], 1),
        ([FULL + " any", "English crew that is willing to go out with them in all the", "fog."], 1),
        ([FULL, "the tide"], 1),
        (["The boats go out when", "the tide is high and the", "wind is low."], 1),
        (["We shall need these things", "a rope", "some bait."], 3),
        (["The Boats", "go out."], 2),
        (["A Long Heading About the Boats of the Harbour at Dawn", "Oakes sails."], 2),
        ([FULL, "a) the tide."], 2),
        (["so we went down to the harbour to look at all the boats", "yeah", "it was cold"], 3),
    ],
)
def test_lines_that_were_made_paragraphs_are_joined(lines, sentences):
    assert len(read("a.docx", docx("".join(paragraph(each) for each in lines))).texts) == sentences
    body = "".join(f"<text:p>{each}</text:p>" for each in lines)
    assert len(read("a.odt", open_document("text", body)).texts) == sentences


def test_cells_and_items_are_never_joined():
    cells = "".join(f"<w:tc>{paragraph(each)}</w:tc>" for each in (FULL, "the tide."))
    items = "".join(paragraph(each, properties="<w:numPr/>") for each in (FULL, "the tide."))
    assert len(read("a.docx", docx(f"<w:tbl><w:tr>{cells}</w:tr></w:tbl>{items}")).texts) == 4


def words_in(data):
    """Every word of a zipped document, found without knowing its format."""
    with zipfile.ZipFile(io.BytesIO(data)) as parts:
        names = [name for name in parts.namelist() if name.endswith(".xml")]
        return re.sub("<[^>]*>", " ", "".join(parts.read(name).decode() for name in names)).split()


def assert_accounted_for(data, left_out):
    found = read("a", data)
    assert found.left_out == left_out
    assert len(" ".join(found.texts).split()) + sum(left_out.values()) == len(words_in(data))


def test_every_word_of_a_word_file_is_tagged_or_accounted_for():
    body = (
        paragraph("Tides one", properties='<w:pStyle w:val="TOC1"/>')
        + paragraph("We left", run("8", RAISED), run(" in secret ", "<w:vanish/>"), " at dawn")
        + paragraph("<w:del><w:r><w:delText>not at noon</w:delText></w:r></w:del>")
    )
    others = {"header": "Harbour notes", "footer": "Page 2", "comments": "Why"}
    links = "".join(f'<Relationship Type="x/{kind}" Target="{kind}.xml"/>' for kind in others)
    parts = {f"word/{kind}.xml": word_xml(kind, paragraph(others[kind])) for kind in others}
    parts["word/_rels/document.xml.rels"] = f"<Relationships>{links}</Relationships>"
    left_out = {"contents and indexes": 2, "note marks": 1, "hidden text": 2, "deletions": 3}
    left_out |= {"running heads": 2, "page numbers": 2, "comments": 1}
    assert_accounted_for(
        zipped({"word/document.xml": word_xml("document", body), **parts}), left_out
    )


def test_every_word_of_an_opendocument_text_is_tagged_or_accounted_for():
    styles = (
        '<style:style style:name="Off"><style:text-properties text:display="none"/></style:style>'
        '<style:style style:name="Key" style:parent-style-name="Off"/>'
    )
    body = """<text:object-index><text:p>Map one</text:p></text:object-index>
    <text:p text:style-name="Key">The answer</text:p>
    <text:p>Gone<text:hidden-paragraph text:is-hidden="true"/></text:p>
    <text:p>We <text:hidden-text text:is-hidden="false">all</text:hidden-text>
    <text:hidden-text text:is-hidden="true">never</text:hidden-text> left
    <office:annotation><text:p>Who did</text:p></office:annotation></text:p>"""
    left_out = {"contents and indexes": 2, "hidden text": 4, "comments": 2}
    assert_accounted_for(open_document("text", body, styles), left_out)


def test_a_formula_is_read_and_any_other_object_is_reported():
    frame = '<draw:frame><draw:object draw:href="./{}"/></draw:frame>'.format
    parts = {"a/content.xml": "<math><mfrac><mn>1</mn><mn>3</mn></mfrac></math>"}
    body = f"<text:p>Take {frame('a')} now{frame('b')}</text:p>"
    found = read("a.odt", open_document("text", body, parts=parts))
    assert found.texts == ["Take 1/3 now"]
    assert found.warnings == ["a.odt: embedded objects, such as charts, cannot be read: it has 1"]


def test_empty_paragraphs_are_passed_over_and_other_empty_markup_has_a_limit(monkeypatch):
    monkeypatch.setattr(archive, "MOST_SPARE_TAGS", 100)
    assert read("a.docx", docx(paragraph("Ahoy") + "<w:p/>" * 5000)).texts == ["Ahoy"]
    assert len(read("a.docx", docx(paragraph("Ahoy") * 500)).texts) == 500
    with pytest.raises(AgtsError, match="has over 100 tags with no text"):
        read("a.docx", docx(paragraph("Ahoy") + paragraph(" ") * 500))
