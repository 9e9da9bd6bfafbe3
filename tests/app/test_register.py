"""The Register screen: its figures are the command's, and each leads on to what made it."""

import pytest

import agts
from tests.app.conftest import Tab, downloaded, drop, go, tag
from tests.statistics.test_dimensions import REPORT, TALK, D

FILES = {"s/talk/a.txt": TALK, "s/talk/note.txt": "Back soon.", "s/lab/<b>&.txt": REPORT}


def test_scores_are_those_of_the_command_and_the_sum_of_their_features(ask):
    tab, [talk] = Tab(ask, FILES), agts.count(texts=TALK, dimensions=True)
    answer = tab.ask("POST", "register", {"by": "folder"}).json
    assert "1 text is too short to score" in answer["notes"][0]["text"]
    group = answer["groups"][1]
    assert group["scores"] == answer["rows"][1][3:9] == [talk[d] for d in D]
    [text] = (each for each in answer["texts"] if each["group"] == group["group"])
    chosen = {"group": group["group"], "text": text["text"]}
    features = tab.ask("POST", "register", {"by": "folder"}, **chosen).json["opened"]["features"]
    points = [sum(f["points"] for f in features if f["dimension"] == n) for n in range(1, 7)]
    assert points == pytest.approx(text["scores"], abs=0.01)


def test_a_corpus_with_nothing_to_score_says_why(ask):
    answer = Tab(ask).ask("POST", "register", {}).json
    assert (answer["groups"], answer["opened"]) == ([], None)
    assert "2 texts are too short" in answer["notes"][0]["text"]


def test_a_score_opens_its_features_and_they_their_hits_and_all_is_saved(visit):
    page = visit()
    drop(page, {"talk.txt": TALK, "<b>&.txt": REPORT})
    go(tag(page), "count")
    page.click("#tabs >> text=Register")
    page.click("#register-results tr:has-text('talk') a")
    assert "What gives talk" in page.inner_text("#register-features h2")
    saved = downloaded(page, "#register-save").path().read_text(encoding="utf-8")
    assert saved.count("<details>") == 6
    assert "&lt;b&gt;&amp;" in saved
    assert not any(sign in saved for sign in ("<b>", "<script", "href="))
    page.click("#register-features >> text=contractions")
    page.wait_for_selector("#search-screen >> text=60 hits")
