"""HTML, journal articles and Markdown come out as they are shown, and the rest is accounted for."""

import re
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from agts.errors import AgtsError
from tests.formats.read.inputs import read, written
from tests.formats.read.test_documents import epub
from tests.toy_tagger import tagged_text

FORMS = {
    "a.xhtml": "<html><body>{}</body></html>".format,
    "a.html": "<!DOCTYPE html><br>{}".format,
    "a.epub": lambda body: epub({"one": body}),
    "a.md": "<div>{}</div>".format,
}
ANGLE = "<semantics><mi>φ</mi><annotation>\\phi</annotation></semantics>"
SHOWN = [
    ("<p>Tides<sup>7</sup> move sand.<sup><a>[2]</a></sup> Go</p>", ["Tides move sand .", "Go"]),
    ("<p>We ran<sup>1</sup><sup>,</sup><sup>2</sup>.</p>", ["We ran ."]),
    ("<p>5 km<sup>2</sup>, 10<sup>6</sup>, 3<sup>rd</sup></p>", ["5 km² , 10⁶ , 3rd"]),
    ("<p><sup>12</sup>Rain fell</p>", ["12 Rain fell"]),
    ('<p>Tides<span style="vertical-align: super">7</span> rise</p>', ["Tides rise"]),
    ('<p>We <b style="color:red; DISPLAY : none">never </b>row</p>', ["We row"]),
    ('<p style="visibility:hidden">No</p><noscript>No</noscript><p>Yes</p>', ["Yes"]),
    (
        "<style>.a, p#b {display:none} .tab {display:none} .tab.on {display:block}"
        "@media print {.c {display:none}}</style>"
        '<p class="x a">No</p><p id="b">No</p><p class="tab on">One</p><p class="c">Two</p>',
        ["One", "Two"],
    ),
    (f"<p>If <math>{ANGLE}</math> grows</p>", ["If φ grows"]),
    (
        f'<p>If <span class="katex-mathml"><math>{ANGLE}</math></span>'
        '<span class="katex-html">φ</span> grows</p>',
        ["If φ grows"],
    ),
    ("<p>Take <math><mfrac><mn>1</mn> <mn>4</mn></mfrac></math> now</p>", ["Take 1/4 now"]),
    ("<p>Take <math><msup><mn>2</mn><mn>8</mn></msup></math> now</p>", ["Take 2⁸ now"]),
    ("<p>It isn&#146;t</p>", ["It is n’t"]),
]


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize(("body", "texts"), SHOWN, ids=[texts[0] for _, texts in SHOWN])
def test_html_reads_alike_wherever_it_stands(name, body, texts):
    assert read(name, FORMS[name](body)).texts == texts


def test_the_markup_that_comes_back_still_has_all_that_was_not_tagged(tmp_path):
    page = FORMS["a.xhtml"]("".join(body for body, _ in SHOWN[:-1]))
    output = tagged_text(tmp_path, page, "xml")
    assert re.sub(r"</?[sw](?: [^>]*)?>", "", output).strip() == page
    assert read("b.xhtml", output).texts == read("a.xhtml", page).texts


def test_a_citation_that_the_input_marks_as_a_token_stays():
    page = "<html><p><w>Tides<sup>7</sup></w> <w>rise</w><sup><w>3,4</w></sup></p></html>"
    assert read("a.xhtml", page).texts == ["Tides7 rise 3,4"]


def test_a_citation_does_not_move_the_offsets_of_its_neighbours():
    page = "<html><p>Tides<sup>7</sup>, in km<sup>2</sup></p></html>"
    assert written(read("a.html", page), page) == ["Tides", ",", "in", "km<sup>2"]


ARTICLE = """<article xmlns:mml="http://www.w3.org/1998/Math/MathML"><front>
<journal-meta><journal-title>Tide Letters</journal-title></journal-meta>
<article-meta><article-id>77</article-id><title-group><article-title>Neap tides</article-title>
<alt-title>Neaps</alt-title></title-group><contrib-group><surname>Oakes</surname></contrib-group>
<abstract><sec><title>Aim</title><p>We timed tides</p></sec></abstract></article-meta></front>
<body><p>Sand moves<xref ref-type="bibr">3</xref> at <inline-formula><alternatives>
<tex-math>\\usepackage{bm} $v$</tex-math><mml:math><mml:mi>v</mml:mi></mml:math></alternatives>
</inline-formula><fig><label>Figure</label><caption><p>The bay</p></caption></fig> daily</p></body>
<back><app-group><app><label>A</label> <title>Tables</title></app></app-group>
<ref-list><ref><surname>Lee</surname><given-names>Ann</given-names></ref></ref-list></back></article>
"""


def test_an_article_gives_its_title_abstract_and_body():
    found = read("a.nxml", ARTICLE)
    assert found.texts == [
        *("Neap tides", "Aim", "We timed tides", "Sand moves at v daily"),
        *("Figure", "The bay", "A", "Tables"),
    ]
    assert found.each("is_title")[:3] == [True, True, False]
    assert found.left_out == {"metadata": 5, "note marks": 1, "formulae": 2, "references": 2}


TEI = """<TEI><teiHeader><title>A log</title><abstract><p>Of tides</p></abstract></teiHeader>
<text><body><p><fw>The Log</fw> We <del>ran</del> left <choice><sic>erly</sic> <corr>early</corr>
</choice></p></body></text></TEI>"""


def tagged_and_left_out(found):
    return len(" ".join(found.texts).split()) + sum(found.left_out.values())


@pytest.mark.parametrize("document", [ARTICLE, TEI], ids=["JATS", "TEI"])
def test_every_word_of_an_xml_document_is_tagged_or_accounted_for(document):
    words = " ".join(ElementTree.fromstring(document).itertext()).split()
    assert tagged_and_left_out(read("a.xml", document)) == len(words)


def test_an_abstract_within_a_header_is_accounted_for_by_name():
    assert read("a.xml", TEI).left_out["abstracts"] == 2


def test_every_word_of_markdown_is_tagged_or_accounted_for():
    content = "# Log\n\nRun `tide now` or <kbd>F1</kbd>\n\n    two words\n\n<p hidden>Not this</p>"
    words = re.sub("<[^>]*>", " ", MarkdownIt().render(content)).split()
    found = read("a.md", content)
    assert found.left_out == {"code": 5, "hidden text": 2}
    assert tagged_and_left_out(found) == len(words)


@pytest.mark.parametrize("row", ["| one | two | three four |", "one | two | three four"])
def test_cells_beyond_a_markdown_tables_header_are_read(row):
    assert read("a.md", f"a | b\n--|--\n{row}\n").texts == ["a", "b", "one", "two", "three four"]


def nested_list(depth):
    return "".join("  " * level + "- down\n" for level in range(depth))


def test_deep_markdown_is_read_whole_up_to_a_limit():
    assert read("a.md", nested_list(50) + "\nEnd").texts == ["down"] * 50 + ["End"]
    assert read("a.md", ">" * 100 + " down\n\nEnd").texts == ["down", "End"]
    for content in (nested_list(51), "\n" * 50 + ">" * 101 + " down"):
        with pytest.raises(AgtsError, match=r"a\.md:51: lists nest over 50 deep"):
            read("a.md", content)


def test_a_negative_power_is_no_citation():
    found = read("a.html", "<p>per (kg of salt)<sup>−1</sup></p>")
    assert found.texts[0].replace(" ", "").endswith(")⁻¹")
