from pathlib import Path

import pytest

from agts.formats.tagged import brown


@pytest.mark.parametrize(
    ("written", "tag"),
    [
        ("nn-tl-hl", "NN"),
        ("np$-tl", "NP$"),
        ("vb-nc", "VB"),
        ("fw-in+at-tl", "FW"),
        ("pps+bez", "PPS+BEZ"),
        ("md*-hl", "MD*"),
        ("---hl", "--"),
    ],
)
def test_brown_tags(written, tag):
    assert brown.brown_tag(written) == tag


def test_a_line_is_a_sentence_and_a_blank_line_opens_a_paragraph():
    text = "\n\tAdd/vb 1/2/cd ./.\nStir/vb\n\n\tServe/vb\n"
    first, second, third = brown.read(text.split("\n"), Path("recipes/r01"))
    assert (first.words, first.tags) == (["Add", "1/2", "."], ["VB", "CD", "."])
    assert (first.text_id, first.lines, third.lines) == ("r01", [2, 2, 2], [5])
    assert [s.opens_paragraph for s in (first, second, third)] == [True, False, True]


@pytest.mark.parametrize("token", ["salt", "salt/", "/nn"])
def test_a_token_without_both_parts_is_a_stray(token):
    [sentence] = brown.read([f"Add/vb {token}"], Path("r01"))
    assert (sentence.words, sentence.tags) == (["Add", token.rstrip("/")], ["VB", "??"])
