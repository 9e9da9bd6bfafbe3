"""The review page in Chromium, opened as a file."""

import json
import re

import pytest

import agts
from agts.formats.tagged.reader import read_corpus

playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright: the dev extra")

ROWS = [
    ["The ATI", "", 1], ["guide NN", "VB", 0.8], ["walks NNS", "VBZ", 0.5], [". .", "", 1],
    None,
    ["She PP3A", "", 1], ["walks NNS", "VBZ", 0.95], ["fast RB", "JJ VB%", 0.7], [". .", "", 1],
]  # fmt: skip


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if a page meets an error or asks for anything else."""
    context = browser.new_context(offline=True)
    problems = []

    def open_page(path, before=""):
        page = context.new_page()
        page.add_init_script(before)
        page.on("pageerror", problems.append)
        page.on("request", lambda sent: sent.url == path.as_uri() or problems.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert problems == []


@pytest.fixture
def small(cli, tmp_path):
    """A page whose probabilities are set here, and not by a model."""
    lines, sentence, number = [], 1, 0
    for row in ROWS:
        sentence, number = (sentence, number + 1) if row else (sentence + 1, 0)
        cells = (
            ["t", sentence, number, *row[0].split(), row[1], "x", f"{row[2]:.3f}"] if row else []
        )
        lines.append("\t".join(map(str, cells)) or "---")
    (tmp_path / "small.tsv").write_text("\n".join(lines) + "\n")
    assert cli("convert", tmp_path / "small.tsv", "-o", tmp_path / "small.html").status == 0
    return tmp_path / "small.html"


@pytest.fixture
def tagged(cli, tmp_path):
    def tag(text, *options):
        (tmp_path / "a.txt").write_text(text, encoding="utf-8")
        page = tmp_path / "a.html"
        assert cli("tag", tmp_path / "a.txt", "--format", "html", "-o", page, *options).status == 0
        return page

    return tag


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def selected(page):
    return int(page.get_attribute("main .selected", "data-index"))


def saved(page, folder):
    with page.expect_download() as download:
        press(page, "s")
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def saved_tags(page, folder):
    return " ".join(tag for s in read_corpus([saved(page, folder)]).sentences for tag in s.tags)


def test_keys_go_through_the_doubtful_words(visit, small):
    page = visit(small)
    assert page.locator("main .doubtful i").all_inner_texts() == ["NN?", "NNS??", "RB?"]
    visited = [selected(page)]
    for key in ("n", "n", "p", "ArrowLeft", "ArrowDown", "n", "n"):
        press(page, key)
        visited.append(selected(page))
    assert visited == [1, 2, 6, 2, 1, 4, 6, 1]
    page.select_option("#order", "doubt")
    press(page, "Enter")
    assert selected(page) == 6
    page.fill("#limit", "0.99")
    press(page, "Enter")
    assert page.inner_text("#counts").startswith("1 of 4 doubtful")


def test_choices_are_undone_redone_and_kept_over_a_reload(visit, small, tmp_path):
    page = visit(small)
    press(page, "Enter 2 a t")
    page.keyboard.type("ql")
    press(page, "Enter")
    assert saved_tags(page, tmp_path) == "ATI NN VBZ . PP3A VBZ QL ."
    press(page, "u")
    page.reload()
    assert selected(page) == 6
    assert saved_tags(page, tmp_path) == "ATI NN VBZ . PP3A VBZ RB ."
    press(page, "Shift+U")
    assert page.inner_text("#counts") == "3 of 3 doubtful words reviewed · 3 corrected"
    press(page, "u u u u u")
    assert saved(page, tmp_path).read_text() == small.with_suffix(".tsv").read_text()


def test_the_mouse_is_enough(visit, small, tmp_path):
    page = visit(small)
    page.click("button[data-view=vertical]")
    page.click(".row[data-index='5']")
    assert "plural common noun" in page.inner_text("#candidates")
    page.click(".candidate[data-tag=VBZ]")
    page.click(".row[data-index='1']")
    page.click("#other")
    page.click(".choice[data-tag=NP]")
    rows = saved(page, tmp_path).read_text().splitlines()
    assert rows[1] == "t\t1\t2\tguide\tNP\tNN VB\tcorrected\t1.000"
    assert rows[6] == "t\t2\t2\twalks\tVBZ\tNNS\tcorrected\t1.000"


def test_a_mistyped_tag_changes_nothing(visit, small):
    page = visit(small)
    press(page, "t Enter x q 7 Enter Escape")
    assert page.is_disabled("#undo")


def test_a_saved_file_can_be_taken_up_again(visit, small, tmp_path, cli):
    page = visit(small)
    press(page, "Enter 2")
    cli("convert", saved(page, tmp_path), "-o", tmp_path / "again.html")
    again = visit(tmp_path / "again.html")
    assert again.locator("main .doubtful b").all_inner_texts() == ["fast"]
    assert again.locator("main .corrected b").all_inner_texts() == ["walks"]


def test_two_tabs_share_the_work(visit, small):
    first, second = visit(small), visit(small)
    press(first, "2")
    playwright.expect(second.locator("#counts")).to_contain_text("1 corrected")


def test_a_browser_that_keeps_nothing_says_so(visit, small, tmp_path):
    page = visit(small, "Storage.prototype.setItem = () => { throw new Error('full'); }")
    press(page, "2")
    assert "Save before you leave" in page.inner_text("#warning")
    assert saved_tags(page, tmp_path).startswith("ATI VB ")


def test_the_text_stays_text(visit, tagged, tmp_path, cli):
    words = ["</script><script>document.title='x'</script>", "<!--", "<img/src=x>", "&amp;", "---"]
    words += ["a\\tb", '"', "__proto__", "/*", "*/", "${x}", "日本"]
    page = visit(tagged(" ".join(words), "--input-format", "tokens"))
    assert page.locator("main .w b").all_text_contents() == words
    assert page.title() == "a · agts review"
    vertical = cli("tag", tmp_path / "a.txt", "--input-format", "tokens").out
    assert saved(page, tmp_path).read_text(encoding="utf-8") == vertical


@pytest.mark.parametrize("options", [[], ["--tagset", "lob"]])
def test_the_saved_file_evaluates_and_trains(visit, tagged, tmp_path, cli, options):
    page = visit(tagged("We didn't stop in order to rest. The sherpas zorbed uphill.", *options))
    press(page, "/")
    page.keyboard.type("zorbed")
    press(page, "Enter")
    assert page.inner_text("#why")
    press(page, "t u h Enter")
    file = saved(page, tmp_path)
    summary = json.loads(cli("eval", file, "--json").out)
    assert [pair["right"] for pair in summary["confusions"]] == ["UH"]
    assert cli("train", file, "--no-weights", "-o", tmp_path / "new").status == 0


def test_a_long_text_is_drawn_only_where_it_is_seen(visit, tagged, tmp_path):
    page = visit(tagged("The guide walks fast. " * 20_000 + "word " * 2000 + "Finis."))
    press(page, "/")
    page.keyboard.type("finis")
    press(page, "Enter")
    for _ in range(3):
        playwright.expect(page.locator("main .selected")).to_be_in_viewport()
        assert page.locator("[data-index]").count() < 6000
        press(page, "v")
    assert saved_tags(page, tmp_path).count(" ") + 1 == 102_002


def test_an_empty_input_says_so(visit, tagged):
    assert "no words" in visit(tagged("")).inner_text("main")


def found(page, query):
    press(page, "/")
    page.keyboard.insert_text(query)
    press(page, "Enter")
    return page.inner_text("#status")


QUERIES = [
    "social care", "Social:C", "*ing", "s?ng", "colo[u,]r*", "_NN*", "_JJ _NN*", "care_NN",
    "{take}", "{take/V} * place", "_{ADJ} _{N}", "the + of", "(_JJ){1,3} _NN*", "(a|the)? cafe:d",
    "<s> the", "\\? </s>", "don't", "well-known", "care | colour", "take ** place", "(_{N})+",
]  # fmt: skip


def test_find_agrees_with_search(visit, tagged, tmp_path, penn):
    text = (
        "Social care takes place at home. The cost of social care is rising, and we don’t sing. "
        "Did the song take its place in the café? A well-known, big old red colour chart helps."
    )
    page = visit(tagged(text, "--model", "penn"))
    for query in QUERIES:
        hits = agts.search(query, texts=text, tagger=penn)
        assert f" of {len(hits)}. F finds" in found(page, query), query
        marked = " ".join(page.locator("main .found b").all_inner_texts())
        assert marked in [hit["match"] for hit in hits], query
    assert "is not in the text" in found(page, "care social")
    assert "never closed" in found(page, "(social care")
    assert "1 of 1" in found(page, "?")
    assert "1 of 1" in found(page, "rising, and we")


def test_a_double_click_decides_one_word(visit, small):
    page = visit(small)
    page.dblclick(".candidate[data-tag=VB]")
    assert page.inner_text("#counts") == "1 of 3 doubtful words reviewed · 1 corrected"


def test_a_match_selects_its_doubtful_word_and_shares_never_pass_100(visit, tmp_path, cli):
    rows = ["t\t1\t1\tthe\tATI\t\tx\t1.000", "t\t1\t2\tfly\tNN\tVB\tx\t0.505"]
    (tmp_path / "t.tsv").write_text("\n".join(rows) + "\n")
    cli("convert", tmp_path / "t.tsv", "-o", path := tmp_path / "t.html")
    shares = '"candidateP":[1000,505,495]'
    path.write_text(re.sub(r'"candidateP":\[.*?\]', shares, path.read_text("utf-8")), "utf-8")
    found(page := visit(path), "the fly")
    assert selected(page) == 1
    assert page.locator("#candidates .candidate > :last-child").all_inner_texts() == ["51%", "49%"]


@pytest.mark.parametrize("options", [["--tagset", "c5"], ["--model", "penn"]])
def test_a_saved_page_is_scored_in_its_own_tags(visit, tagged, tmp_path, cli, options):
    page = visit(tagged("The cat sat on the mat, and it was glad.", *options))
    assert json.loads(cli("eval", saved(page, tmp_path), "--json").out)["accuracy"] == 1


def test_words_and_sentences_are_split_joined_undone_and_kept(visit, small, tmp_path):
    page = visit(small)
    press(page, "x ArrowRight Enter t u h Enter")
    page.click("main [data-index='6']")
    press(page, "m")
    page.click("main [data-index='5']")
    page.click("#break")
    page.click("main [data-index='3']")
    press(page, "b")
    page.reload()
    assert saved(page, tmp_path).read_text().replace("\t", "|").splitlines() == [
        "t|1|1|The|ATI||x|1.000",
        "t|1|2|gu|UH||corrected|1.000",
        "t|1|3|ide|NN||split|",
        "---",
        "t|2|1|walks|NNS|VBZ|x|0.500",
        "t|2|2|.|.||x|1.000",
        "t|2|3|She|PP3A||x|1.000",
        "t|2|4|walks fast|NNS||joined|",
        "t|2|5|.|.||x|1.000",
    ]
    assert page.locator("main .doubtful b").all_inner_texts() == ["ide", "walks", "walks fast"]
    press(page, "u u u u u")
    assert saved(page, tmp_path).read_text() == small.with_suffix(".tsv").read_text()


def test_every_command_reads_a_divided_text(visit, tagged, tmp_path, cli):
    page = visit(tagged("We left New York today. It rained alot here. We left it."))
    found(page, "New")
    press(page, "m t n p Enter")
    found(page, "alot")
    press(page, "x Enter t a t Enter t n n Enter")
    found(page, "It:C")
    press(page, "b")
    file = saved(page, tmp_path)
    lines = cli("convert", file, "--format", "jsonl").out.splitlines()
    assert [[token["text"] for token in json.loads(line)["tokens"]] for line in lines] == [
        ["We", "left", "New York", "today", ".", "It", "rained", "a", "lot", "here", "."],
        ["We", "left", "it", "."],
    ]
    for name in ("conllu", "xlsx", "xml", "vrt", "txt"):
        again = tmp_path / f"again.{name}"
        cli("convert", file, "-o", again, *["--format", "horizontal"] * (name == "txt"))
        assert read_corpus([again]).sentences[0].words[2] == "New York", name
    assert cli("search", "a_AT lot_NN", file).out.split("\t")[:3] == ["a", "1", "8"]
    assert "\nnew york\t1\t" in cli("count", file, "--of", "word").out
    assert cli("eval", file).status == 0
    assert cli("train", "--base", "lob", file, "-o", tmp_path / "new").status == 0
    assert agts.load(tmp_path / "new").tag_sents([["We", "left", "New York"]])[0][2][1] == "NP"


@pytest.mark.parametrize("size", [(1200, 560), (400, 700)])
def test_the_tag_and_its_reason_stay_in_view(visit, tmp_path, cli, size):
    others = "VB VBD VBG VBN VBZ NNS NP JJ JJR JJT RB RBR UH CD IN CS"
    (tmp_path / "many.tsv").write_text(f"t\t1\t1\tzorb\tNN\t{others}\tx\t0.200\n")
    cli("convert", tmp_path / "many.tsv", "-o", tmp_path / "many.html")
    page = visit(tmp_path / "many.html")
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.click(".candidate[data-tag=CS]")
    assert page.inner_text("#chosen").startswith("CS ")
    for part in ("#chosen", "#why"):
        playwright.expect(page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_the_words_that_decided_are_lit_and_a_correction_is_the_users(visit, tagged):
    page = visit(tagged("The fly can fly.", "--tagset", "c5"))
    page.click("[data-index='1']")
    assert page.inner_text("#why").startswith(
        "A noun rather than a verb, mainly because it follows"
    )
    assert page.locator("#weights li").first.inner_text().startswith("“The”")
    assert page.get_attribute("[data-index='0']", "data-ground") == "for"
    page.click(".candidate[data-tag=VVI]")
    page.click("[data-index='1']")
    assert page.inner_text("#why").startswith("You chose this tag. The tagger had thought: a noun ")
    page.click("[data-index='4']")
    assert not page.locator("main [data-ground]").count()
