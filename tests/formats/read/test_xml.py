import json
import re
from xml.etree import ElementTree

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from agts.errors import AgtsError
from agts.formats.read.xml import piece as xml_piece
from agts.formats.read.xml import reader as xml_input
from agts.formats.read.xml import survey as xml_survey
from tests.toy_tagger import tagged_files, tagged_text

TEI = """<?xml version="1.0" encoding="UTF-8"?>
<?xml-model href="tei.rng"?>
<!-- made up -->
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader><title>Left &amp; alone</title></teiHeader>
  <text><body>
    <head>Harbour notes</head>
    <p rend='x'>The <hi rend="i">old</hi> pier is un<hi>safe</hi>,

       so keep<lb/>well a<lb break="no"/>way. Naïve &lt;folk&gt; <!-- c -->fall in.</p>
  </body></text>
</TEI>
"""


@pytest.fixture
def as_xml(tmp_path):
    def tag(xml):
        output = tagged_text(tmp_path, xml, "xml", "a.xml")
        ElementTree.fromstring(output)
        return re.sub(r' (?:pos|lemma|n)="[^"]*"', "", output)

    return tag


@pytest.fixture
def sentences(tmp_path):
    def tag(xml, name="a.xml", **options):
        output = tagged_text(tmp_path, xml, "horizontal", name, **options)
        return re.sub(r"_[A-Z]+", "", output).splitlines()

    return tag


def without_ours(output):
    return re.sub(r"</?[sw](?: [^>]*)?>", "", output)


def test_markup_comes_back_intact(as_xml):
    assert without_ours(as_xml(TEI)) == TEI


def test_elements_divide_the_text_and_headers_are_not_tagged(sentences):
    assert sentences(TEI) == [
        "Harbour notes",
        "The old pier is unsafe , so keep well away .",
        "Naïve <folk> fall in .",
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("<i>Go</i>", "<i><s><w>Go</w></s></i>"),
        ("<i>Go</i> on", "<s><i><w>Go</w></i> <w>on</w></s>"),
        ("<i>G</i>o", "<s><w><i>G</i>o</w></s>"),
        ("G<i><b>o</b></i>", "<s><w>G<i><b>o</b></i></w></s>"),
        ("<i>Go o</i>n", '<s><i><w>Go</w> <w part="I">o</w></i><w part="F">n</w></s>'),
        (
            "<i>Go! Run</i> on",
            '<i><s><w>Go</w><w>!</w></s> <s part="I"><w>Run</w></s></i><s part="F"> <w>on</w></s>',
        ),
        ("<![CDATA[a & b]]>", "<s><w>a</w> <w>&amp;</w> <w>b</w></s>"),
    ],
)
def test_tags_inside_words_and_sentences(as_xml, before, after):
    assert as_xml(f"<p>{before}</p>") == f"<p>{after}</p>\n"


def element(name, content):
    return f"<{name}>{''.join(content)}</{name}>"


leaves = st.sampled_from(
    ["Go", "on", " ", " ", ". ", "é", "&amp;", "<lb/>", "<x/>", "<!--c-->", "\n"]
)
names = st.sampled_from(["hi", "hi", "q", "note", "fw", "l", "head"])
trees = st.recursive(leaves, lambda inner: st.builds(element, names, st.lists(inner, max_size=6)))


@settings(max_examples=120, suppress_health_check=list(HealthCheck))
@given(st.lists(trees, max_size=8))
def test_any_nesting_stays_well_formed_and_whole(as_xml, monkeypatch, content):
    xml = element("p", content) + "\n"
    output = as_xml(xml)
    assert without_ours(output) == xml
    root = ElementTree.fromstring(output)
    for skipped in root.iter("fw"):
        skipped[:], skipped.text = [], ""
    in_words = "".join("".join(w.itertext()) for w in root.iter("w"))
    assert in_words == "".join("".join(root.itertext()).split())
    assert {w for s in root.iter("s") for w in s.iter("w")} == set(root.iter("w"))
    with monkeypatch.context() as patch:
        patch.setattr(xml_input, "PIECE_CHARACTERS", 1)
        patch.setattr(xml_survey, "_BLOCK_BYTES", 7)
        assert as_xml(xml) == output


@pytest.mark.parametrize("output_format", ["xml", "jsonl", "vrt"])
def test_a_long_block_is_divided_without_a_trace(tmp_path, monkeypatch, output_format):
    block = "<hi>T</hi>he caf&#233; is <hi>shut. Go</hi> home now. " * 200
    xml = f"<doc><head>A title</head><p>{block}</p><p>{block}</p></doc>"
    whole = tagged_text(tmp_path, xml, output_format)
    monkeypatch.setattr(xml_piece, "_LONGEST_PIECE", 1)
    monkeypatch.setattr(xml_piece, "PIECE_CHARACTERS", 500)
    assert tagged_text(tmp_path, xml, output_format) == whole


def test_offsets_are_into_the_xml(tmp_path):
    xml = "<p é='é'>Café\r\nun<b>seen</b> &amp; caf&#233;</p><p>end</p>"
    lines = tagged_text(tmp_path, xml, "jsonl").splitlines()
    tokens = [token for line in lines for token in json.loads(line)["tokens"]]
    assert [(token["text"], xml[token["start"] : token["end"]]) for token in tokens] == [
        ("Café", "Café"),
        ("unseen", "un<b>seen"),
        ("&", "&amp;"),
        ("café", "caf&#233;"),
        ("end", "end"),
    ]


def test_unknown_elements_are_judged_by_their_company(sentences):
    xml = "<db><rec><who>Ann</who><said>Very <loud>big</loud> boats</said></rec></db>"
    assert sentences(xml) == ["Ann", "Very big boats"]


def test_xhtml(sentences):
    xml = "<html><head><title>No</title></head><body><h1>Yes</h1>"
    xml += "<script>x</script>A&nbsp;b</body></html>"
    assert sentences(xml, "a.html") == ["Yes", "A b"]


@pytest.mark.parametrize("encoding", ["ISO-8859-2", "UTF-16"])
def test_the_declared_encoding_is_read_and_then_corrected(as_xml, encoding):
    xml = f"<?xml version='1.0' encoding='{encoding}'?><p>Łódź</p>".encode(encoding)
    assert as_xml(xml) == "<?xml version='1.0' encoding=\"UTF-8\"?><p><s><w>Łódź</w></s></p>\n"


def test_internal_entities_are_expanded(sentences):
    assert sentences('<!DOCTYPE p [<!ENTITY co "Acme <b>Ltd</b>">]><p>&co; won</p>') == [
        "Acme Ltd won"
    ]


def test_external_entities_are_not_read(tmp_path, capsys):
    (tmp_path / "other.txt").write_text("private")
    (tmp_path / "other.dtd").write_text('<!ENTITY y "private">')
    uri = tmp_path.as_uri()
    xml = f'<!DOCTYPE p SYSTEM "{uri}/other.dtd" [<!ENTITY x SYSTEM "{uri}/other.txt">]>'
    xml += "<p>a &x; &y;</p>"
    output = tagged_text(tmp_path, xml, "xml", "a.xml")
    assert "private" not in output
    assert "&x; &y;" in output
    assert "not fetched" in capsys.readouterr().err


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
CHAIN = "".join(f'<!ENTITY e{n + 1} "&e{n};">' for n in range(100))


@pytest.mark.parametrize(
    ("xml", "problem"),
    [
        (f'<!DOCTYPE p [<!ENTITY e0 "ha">{LAUGHS}]><p>&e9;</p>', "entities expand"),
        (f'<!DOCTYPE p [<!ENTITY e0 "ha">{CHAIN}]><p>&e100;</p>', "entities expand"),
        (f'<!DOCTYPE p [<!ENTITY e "{"x" * 9000}">]><p>{"&e;" * 9000}</p>', "entities expand"),
        ("<p>" * 1001 + "</p>" * 1001, "1000 deep"),
        (
            "<p>\n<b>oops</p>",
            r"a.xml:2: is not well-formed XML \(mismatched tag\).*--input-format text",
        ),
    ],
    ids=["laughs", "chain", "quadratic", "deep", "broken"],
)
def test_refusals(sentences, xml, problem):
    with pytest.raises(AgtsError, match=problem):
        sentences(xml)


@pytest.mark.parametrize(
    "prose", ["<3 you", "<laughs> Well then", "<p>Fish & chips</p>", "<a@b.org> wrote"]
)
def test_prose_that_looks_like_xml_loses_nothing(sentences, prose):
    assert "".join(sentences(prose, "a.txt")).replace(" ", "") == prose.replace(" ", "")


def test_a_fragment_is_xml_under_any_name(sentences, as_xml):
    assert sentences("<b>Stop</b> here<p>Now</p>", "a.txt") == ["Stop here", "Now"]
    assert as_xml("<p>A</p><p>B</p>").startswith("<text><p>")


def test_several_inputs_have_one_root(tmp_path):
    (tmp_path / "a.xml").write_text(TEI, encoding="utf-8")
    (tmp_path / "b.txt").write_text("Plain words.")
    (tmp_path / "c.xml").write_text(
        '<!DOCTYPE d [<!ENTITY e "x&#34;y">]><d k="&e;"><header>no</header></d>'
    )
    root = ElementTree.fromstring(tagged_files([tmp_path], "xml"))
    assert [child.tag.rpartition("}")[2] for child in root] == ["TEI", "text", "d"]
    assert root[2].get("k") == 'x"y'


def test_a_sentence_goes_on_past_a_note_whatever_the_size_of_a_piece(sentences, monkeypatch):
    xml = "<p>Go<note>. </note>. on</p><p><note>. </note>. on</p>"
    whole = sentences(xml)
    monkeypatch.setattr(xml_input, "PIECE_CHARACTERS", 1)
    assert sentences(xml) == whole


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_tagging_its_own_output_again_changes_nothing(cli, tmp_path, model):
    text = (
        "Fishing Boats Return\n\n\"It's late,\" she said. 'We can't wait for the long-\nlost crew.'"
    )
    (tmp_path / "a.txt").write_text(text)
    options = "--model", model, "--format", "xml", "--with", "phrases"
    once = cli("tag", tmp_path / "a.txt", *options).out
    (tmp_path / "b.xml").write_text(once, encoding="utf-8")
    assert cli("tag", tmp_path / "b.xml", *options).out == once


def test_each_text_element_is_a_text_with_its_attributes_as_fields(tmp_path):
    xml = '<all><text id="x" year="007">Go</text><text lang="en"><u who="#jo">Row</u></text></all>'
    records = map(json.loads, tagged_text(tmp_path, xml, "jsonl", "a.xml").splitlines())
    assert [(record["text_id"], record["meta"]) for record in records] == [
        ("x", {"year": "007"}),
        ("a-2", {"lang": "en", "speaker": "jo"}),
    ]
