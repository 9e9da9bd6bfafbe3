import json

import pytest

A = "The_ATI guide_NN walks_NNS ._.\nShe_PP3A walks_NNS fast_RB ._.\n"


@pytest.fixture
def diff(cli, tmp_path, monkeypatch):
    def run(b, *options):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "a.txt").write_text(A)
        (tmp_path / "b.txt").write_text(b)
        return cli("diff", "a.txt", "b.txt", *options)

    return run


def test_differences_come_in_context_and_then_the_totals(diff):
    assert diff(A.replace("NNS", "VBZ").replace("RB", "JJ")).out.splitlines() == [
        "a\t1\t3\twalks\tNNS\tVBZ\tThe guide [[walks]] .",
        "a\t2\t2\twalks\tNNS\tVBZ\tShe [[walks]] fast .",
        "a\t2\t3\tfast\tRB\tJJ\tShe walks [[fast]] .",
        "",
        "A is a.txt, and B is b.txt.",
        # Chance is (1 + 1 + 1 + 2 * 2) / 64, so kappa is (40 - 7) / (64 - 7).
        "Agreement 62.50%: 3 of 8 tags differ. Cohen's kappa is 0.579.",
        "",
        "A    B     Count",
        "NNS  VBZ       2",
        "RB   JJ        1",
    ]


def test_formats_and_sentence_breaks_need_not_match(diff):
    summary = json.loads(diff(A.replace("_", "/").replace("\n", " "), "--json").out)
    assert (summary["tokens"], summary["agreement"], summary["differences"]) == (8, 1, [])


def test_words_that_differ_are_shown_and_the_rest_compared(diff):
    b = A.replace("guide_NN", "gui_NN de_NN").replace("RB", "JJ")
    summary = json.loads(diff(b, "--json").out)
    assert (summary["tokens"], summary["only_in_a"], summary["only_in_b"]) == (7, 1, 2)
    sides = [(each["a"], each["b"]) for each in summary["differences"]]
    assert sides == [("guide_NN", "gui_NN de_NN"), ("RB", "JJ")]


@pytest.mark.parametrize(
    "b", ["Owls_NNS hunt_VB mice_NNS ._.", "fast_RB walks_VBZ She_PP3A guide_NN The_ATI"]
)
def test_two_texts_are_refused(diff, b):
    result = diff(b)
    assert (result.status, result.out) == (1, "")
    assert "not the same text" in result.err
