from pathlib import Path

import pytest

from agts.errors import AgtsError
from agts.formats.tagged import treebank


def row(number, form, lemma="_", upos="_", xpos="_", misc="_"):
    return "\t".join([number, form, lemma, upos, xpos, "_", "_", "_", "_", misc])


def read(*lines, column="xpos"):
    return list(treebank.read("\n".join(lines).split("\n"), Path("owls.conllu"), column))


def test_only_syntactic_words_are_read():
    (sentence,) = read(
        "# newdoc id = night",
        row("1", "Owls", "owl", "NOUN", "NNS"),
        row("2-3", "don't", misc="SpaceAfter=No"),
        row("2", "do", "do", "AUX", "VBP"),
        row("3", "n't", "not", "PART", "RB"),
        row("3.1", "sleep"),
        row("4", ".", ".", "PUNCT", "."),
    )
    assert sentence.words == ["Owls", "do", "n't", "."]
    assert sentence.tags == ["NNS", "VBP", "RB", "."]
    assert sentence.upos == ["NOUN", "AUX", "PART", "PUNCT"]
    assert sentence.lemmas == ["owl", "do", "not", "."]
    assert sentence.space_after == [True, False, False, True]
    assert (sentence.text_id, sentence.lines) == ("night", [2, 4, 5, 7])


def test_texts_and_paragraphs():
    word = row("1", "Hush", xpos="UH")
    sentences = read(word, "", word, "", "# newpar", word, "", "# newdoc", word)
    assert [s.opens_paragraph for s in sentences] == [True, False, True, True]
    assert [s.text_id for s in sentences] == ["owls", "owls", "owls", "owls-1"]
    assert (sentences[0].lemmas, sentences[0].upos) == (None, None)


def test_a_treebank_without_xpos_is_read_by_upos():
    line = row("1", "Uilen", "uil", "NOUN")
    with pytest.raises(AgtsError, match=r"owls.conllu:1: .*--column upos"):
        read(line)
    assert read(line, column="upos")[0].tags == ["NOUN"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1 Owls owl NOUN NNS _ _ _ _ _", "tabs"),
        (row("one", "Owls", xpos="NNS"), "not a word's number"),
        (row("1", "", xpos="NNS"), "FORM"),
    ],
)
def test_a_bad_line_is_named(line, message):
    with pytest.raises(AgtsError, match=f"owls.conllu:2: .*{message}"):
        read("# sent_id = 1", line)
