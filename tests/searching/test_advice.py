"""A query that finds nothing says why, and one that may mislead says so."""

import os

import pytest

import agts
from agts.searching.advice import Adviser
from agts.searching.matching import QueryMatcher
from agts.searching.parse import parse_query
from agts.searching.selection import Where
from tests.searching.test_word_types import typed

TEXT = "The old cat saw a big bus. A small café and big dogs were walking. They walk."


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ('word="bus"', '[word="bus"] (1 hit)'),
        ("pos=JJ", '[pos="JJ"] (4 hits)'),
        ("walk.*", "walk* (2 hits)"),
        ("ing$", "*ing (1 hit)"),
        ("JJ NNS", "_JJ _NNS (1 hit)"),
        ("ADJ NOUN", "_{ADJ} _{NOUN} (4 hits)"),
        ("bus/NN", "bus_NN (1 hit)"),
        ("big AND small", "big <<s>> small (1 hit)"),
        ("'the old cat'", "the old cat (1 hit)"),
        ('[word="wa*"]', '[word="wa.*"] (2 hits)'),
        ('"the" "old"', '"the"%c "old"%c (1 hit)'),
        ("cafe", "cafe:d (1 hit)"),
        ("old zebra", "1:5: no hits; no token matches zebra"),
        ("cat old", "each part matches some token"),
        ('[tag="NN*"]', "NNS"),
        ('"walk*"', 'write "walk.*"'),
        ("_{VERB}", "without be and the modals"),
    ],
)
def test_a_mistake_is_told(query, told):
    with pytest.warns(UserWarning) as caught:
        agts.search(query, texts=TEXT)
    assert told in "\n".join(str(each.message) for each in caught)


def test_a_pipe_and_a_count_are_told_of_all_their_input(cli, tmp_path, monkeypatch):
    reading, writing = os.pipe()
    os.write(writing, TEXT.encode())
    os.close(writing)
    with os.fdopen(reading) as pipe:
        monkeypatch.setattr("sys.stdin", pipe)
        found = cli("search", "bus/NN")
    assert (found.out, "bus_NN (1 hit)" in found.err) == ("", True)
    for name in "ab":
        (tmp_path / f"{name}.txt").write_text(TEXT)
    told = cli("count", tmp_path, "--query", "pairs = JJ NNS", "--query", "cats = cat").err
    assert "pairs has no hits" in told
    assert "_JJ _NNS (2 hits)" in told
    assert "cat" not in told
    assert not cli("count", tmp_path, "--queries", "register").err


def test_hits_outside_the_chosen_texts_are_told():
    with pytest.warns(UserWarning, match="in the chosen texts, but 1 in others"):
        agts.search("bus", texts={"a": TEXT, "b": "A cat."}, where={"text": "b"})


def test_a_test_of_what_the_input_lacks_is_told(cli, tmp_path):
    (path := tmp_path / "a.vrt").write_text("<s>\nThe\tDT\ncat\tNN\nsat\tVBD\n</s>\n")
    assert "the input has no p" in cli("search", "[p<0.9]", path).err


def test_a_corpus_file_is_read_again_only_for_a_query_that_failed():
    block, read = typed([[("a", "NN"), ("b", "NN")]]), []

    def notes(query):
        adviser = Adviser([QueryMatcher(parse_query(query))], Where(), None)
        return adviser.notes(adviser.look(block), (read.append(each) or each for each in [block]))

    assert (notes("a"), read) == ([], [])
    assert [(note.reading, note.hits) for note in notes("a/NN")] == [(None, 0), ("a_NN", 1)]
