"""TEI's elements have the roles that its schema gives them, and valid TEI stays valid."""

import gzip
import json
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from agts.formats.read.xml import reader as xml_input
from agts.formats.read.xml.roles import TEI_TABLE
from agts.formats.tagged import xml as xml_corpus
from corpora.tei_roles import Schema, read_schema, table
from tests.toy_tagger import tagged_text

HEAD = (
    '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>T</title>'
    "</titleStmt><publicationStmt><p>P</p></publicationStmt><sourceDesc><p>S</p></sourceDesc>"
    "</fileDesc></teiHeader><text><body>"
)


def tei(body):
    return f"{HEAD}{body}</body></text></TEI>\n"


def sentences(folder, xml):
    lines = tagged_text(folder, xml, "jsonl", "a.xml").splitlines()
    return [" ".join(token["text"] for token in json.loads(line)["tokens"]) for line in lines]


def without_ours(output):
    return re.sub(r"</?(?:\w+:)?[sw](?: [^>]*)?>| (?:pos|lemma)=\"[^\"]*\"", "", output)


READINGS = {
    "<p>So <persName><forename>Jo</forename><surname>Day</surname></persName></p>": "So Jo Day",
    "<p><s><cl><phr>Old boats</phr> <phr>sink</phr></cl></s></p>": "Old boats sink",
    "<p>We <gap><desc>a line lost</desc></gap> rowed</p>": "We rowed",
    "<u>Well <pause/> I <vocal><desc>coughs</desc></vocal> rowed</u>": "Well I rowed",
    "<p>Boats<index><term>ships</term></index> sink</p>": "Boats sink",
    "<p>Boats <figure><figDesc>A boat</figDesc></figure> sink</p>": "Boats sink",
    '<p>A har<pb break="no"/><fw>9</fw>bour wall</p>': "A harbour wall",
    "<p>The crew<note>Ten men. All old.</note> rowed</p>": "The crew rowed/Ten men ./All old .",
    "<p>We bel<choice><sic>ei</sic><corr>ie</corr></choice>ve</p>": "We believe",
    "<p>A <choice>\n<abbr>yd</abbr>\n<expan>yard</expan>\n</choice> off</p>": "A yard off",
    "<p>A <app><rdg>ship</rdg><lem>boat</lem></app> sank</p>": "A boat sank",
    "<p>It <del>sank</del><add>floats</add> now</p>": "It floats now",
    '<p>A har-<lb break="no"/>bour, a la\n <lb break="no"/>goon</p>': "A harbour , a lagoon",
    "<p><c>B</c>oats sink</p>": "Boats sink",
    "<lg><l>The tide came in</l><l>And took the boat. We</l><l>wept.</l></lg>": (
        "The tide came in And took the boat ./We wept ."
    ),
    "<p><s>Go. Now</s><s><w>a b</w> <w>isn't</w><pc>.</pc></s></p>": "Go . Now/a b isn't .",
}


@pytest.mark.parametrize("body", READINGS)
def test_the_running_text_is_what_a_reader_would_read(tmp_path, body):
    assert "/".join(sentences(tmp_path, tei(body))) == READINGS[body]
    output = tagged_text(tmp_path, tei(body), "xml", "a.xml")
    assert without_ours(output) == without_ours(tei(body))
    assert tagged_text(tmp_path, output, "xml", "a.xml") == output
    read_back = xml_corpus.read(output.split("\n"), Path("a.xml"))
    assert "/".join(" ".join(sentence.words) for sentence in read_back) == READINGS[body]


def test_the_files_own_words_get_attributes(tmp_path):
    body = '<p><s n="7"><w xml:id="a" pos=\'old\'>Boats</w><pc>!</pc></s></p>'
    assert tagged_text(tmp_path, tei(body), "xml", "a.xml") == tei(
        '<p><s n="7"><w xml:id="a" pos="NN" lemma="boats">Boats</w>'
        '<pc pos="SYM" lemma="!">!</pc></s></p>'
    )


def test_new_elements_take_the_documents_prefix_and_layers_are_pointers(tmp_path):
    xml = re.sub("<(/?)", r"<\1t:", tei("<p>Boats</p>")).replace("xmlns", "xmlns:t")
    output = tagged_text(tmp_path, xml, "xml", "a.xml", has_layers=True)
    assert re.search(r'<t:s n="1"><t:w pos="NN" lemma="boats" ana="[^"]*phrase:.-NP">', output)
    [sentence] = xml_corpus.read([output], Path("a.xml"))
    assert sentence.fields["phrase"][0].endswith("-NP")


def test_the_bnc_keeps_its_own_division_and_is_read_by_its_c5_tags(tmp_path):
    bnc = (
        '<bncDoc><wtext><s n="1"><mw c5="AV0"><w c5="PRP" hw="at" pos="PREP">At </w>'
        '<w c5="ORD" hw="last" pos="ADJ">last </w></mw><pause/><w c5="NN2" hw="boat" pos="SUBST">'
        'boats</w><c c5="PUN">.</c></s></wtext></bncDoc>'
    )
    assert sentences(tmp_path, bnc) == ["At last boats ."]
    [sentence] = xml_corpus.read([bnc], Path("a.xml"))
    assert sentence.tags == ["PRP", "ORD", "NN2", "PUN"]
    assert sentence.lemmas == ["at", "last", "boat", ""]
    assert sentence.space_after == [True, True, False, True]


@pytest.fixture(scope="module")
def schema(shared):
    return read_schema(shared / "corpora" / "tei" / "tei_all.rng.gz")


def test_the_table_of_roles_is_what_the_schema_gives(schema):
    assert TEI_TABLE.read_text(encoding="utf-8") == table(schema)


@pytest.fixture(scope="module")
def jing(schema, tmp_path_factory):
    """Gives the errors in some files, by path."""
    if not shutil.which("jing"):
        pytest.skip("needs the validator jing")
    (path := tmp_path_factory.mktemp("tei") / "tei_all.rng").write_text(schema, encoding="utf-8")

    def errors(files):
        run = subprocess.run(["jing", path, *files], capture_output=True, text=True, check=False)
        found = {}
        for line in run.stdout.splitlines():
            found.setdefault(Path(re.split(r":\d+:\d+: ", line)[0]), []).append(line)
        assert bool(found) == bool(run.returncode), run.stderr
        return found

    return errors


class Generator:
    """Documents that follow the content models, with tags at any place in the text."""

    TEXT = (
        "The boat",
        " sank",
        ". It",
        "s",
        " ",
        "un",
        "’s ",
        ", and ",
        "? Row",
        "\n",
        "-",
        "&amp;",
    )
    FIXED = (
        "<lb/>", '<lb break="no"/>', "<pb/>", "<gap><desc>lost</desc></gap>", "<!--c-->",
        '<milestone unit="x"/>', "<pause/>", "<index><term>x</term></index>",
    )  # fmt: skip
    NESTED = {  # noqa: RUF012
        "choice": ("sic", "corr"), "app": ("lem", "rdg"), "subst": ("del", "add"),
        "list": ("item", "item"), "lg": ("l", "l"), "figure": ("head", "p"),
        "cit": ("quote", "bibl"), "sp": ("speaker", "l", "l"), "div": ("head", "p", "lg"),
    }  # fmt: skip
    COMMON = (
        "hi",
        "note",
        "persName",
        "q",
        "seg",
        "choice",
        "app",
        "s",
        "w",
        "pc",
        "c",
        "add",
        "l",
    )

    def __init__(self, schema):
        self.children = Schema(schema).children
        self.usable = {name for name in self.children if "#text" in self.children[name]}
        self.usable = (self.usable | set(self.NESTED)) - {"div"}

    def document(self, seed):
        self.random = random.Random(seed)
        blocks = self.random.choices(["p", "p", "lg", "u", "sp", "ab"], k=2)
        return tei("".join(self.element(name, 3) for name in [*blocks, "div"]))

    def element(self, name, depth):
        if name in self.NESTED:
            content = [self.element(child, depth - 1) for child in self.NESTED[name]]
        else:
            content = [
                self.item(name, depth) for _ in range(self.random.randint(1, 2 + max(depth, 0) * 2))
            ]
        return f"<{name}>{''.join(content)}</{name}>"

    def item(self, parent, depth):
        allowed, choice = self.children[parent], self.random.choice
        names = sorted(allowed & self.usable)
        if self.random.random() < 0.6 or depth <= 0 or not names:
            return choice(self.TEXT)
        if self.random.random() < 0.2 and "lb" in allowed:
            return choice(self.FIXED)
        return self.element(
            choice(choice([[n for n in names if n in self.COMMON] or names, names])), depth - 1
        )


@pytest.fixture(scope="module")
def generated(schema):
    return list(map(Generator(schema).document, range(150)))


def test_valid_tei_stays_valid(cli, shared, jing, generated, tmp_path):
    (inputs := tmp_path / "in").mkdir()
    for case in (shared / "cases" / "files").glob("tei-*.xml"):
        shutil.copy(case, inputs)
    poem = gzip.decompress((shared / "corpora" / "tei" / "paradise-lost.xml.gz").read_bytes())
    (inputs / "poem.xml").write_bytes(poem)
    for number, document in enumerate([*generated, *map(tei, READINGS)]):
        (inputs / f"{number}.xml").write_text(document, encoding="utf-8")
    outputs = tmp_path / "out"
    assert (
        cli("tag", inputs, "--format", "xml", "--with", "phrases", "-o", f"{outputs}/").status == 0
    )

    errors = jing([*inputs.iterdir(), *outputs.glob("*.xml")])
    invalid = {path.name for path in errors if path.parent == inputs}
    assert all(name[0].isdigit() for name in invalid)
    assert len(invalid) < len(generated) / 3  # The generator leaves out required attributes.
    assert [errors[path][0] for path in errors if path.name not in invalid] == []
    tagged_poem = (outputs / "poem.xml").read_text(encoding="utf-8")
    assert tagged_poem.count("<w ") > 90_000
    assert not re.search(r"<desc>[^<]*<[sw] ", tagged_poem)


def test_tagging_again_or_in_small_pieces_changes_nothing(generated, tmp_path, monkeypatch):
    for document in generated:
        output = tagged_text(tmp_path, document, "xml", "a.xml")
        assert without_ours(output) == without_ours(document)
        assert tagged_text(tmp_path, output, "xml", "a.xml") == output
        with monkeypatch.context() as patch:
            patch.setattr(xml_input, "PIECE_CHARACTERS", 1)
            assert tagged_text(tmp_path, document, "xml", "a.xml") == output
