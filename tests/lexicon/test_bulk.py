"""The lookup of many words at once, against that of one at a time."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import agts
from agts.arrays.groups import offsets_of
from agts.formats.tagged.reader import read_corpus
from agts.lexicon.casing import Casing
from agts.lexicon.word_rows import RowMaker
from tests.toy import write_model


def rows_by_word(maker, pairs):
    words, casings = [word for word, _ in pairs], np.array([casing for _, casing in pairs])
    found = {}
    for places, rows in maker.rows(words, casings):
        first, tags = offsets_of(rows.size).tolist(), rows.tag.tolist()
        shares, features = rows.share.round(9).tolist(), rows.features.tolist()
        for row, place in enumerate(places.tolist()):
            these = slice(first[row], first[row + 1])
            exact = rows.step.at(row), rows.folded[row], features[row], tags[these]
            found[pairs[place]] = exact, shares[these]
    return found


def check(tagger, words):
    pairs = [(word, casing) for word in dict.fromkeys(words) for casing in Casing]
    lexicon = tagger.engine.lexicon
    in_bulk = rows_by_word(RowMaker(lexicon, tagger.model.bulk), pairs)
    for pair, (exact, shares) in rows_by_word(RowMaker(lexicon, None), pairs).items():
        assert in_bulk[pair][0] == exact, pair
        assert np.allclose(in_bulk[pair][1], shares, rtol=0, atol=2e-9), pair


def in_every_case(words):
    return [case(word) for word in words for case in (str, str.capitalize, str.upper)]


TAGS = ["NN", "VB", "JJ", "NP", "NNS"]
PIECES = ["a", "b", "ab", "un", "bab", "s", "ies", "y", "éσ", "é", "-", *"1.'\nßİĸǅ٣語😀\ud800"]
words = st.lists(st.sampled_from(PIECES), min_size=1, max_size=4).map("".join)
plain_words = st.lists(st.sampled_from(PIECES[:10]), min_size=1, max_size=2).map("".join)
counts = st.sampled_from(["", ":1", ":2", ":0.5", ":9", "@:1", "%", ":997"])
entries = st.dictionaries(st.sampled_from(TAGS), counts, min_size=1).map(
    lambda fields: " ".join(tag + count for tag, count in fields.items())
)


def lists(keys, fields=entries):
    lines = st.dictionaries(keys, fields, max_size=12)
    return lines.map(lambda each: "".join(f"{key} {value}\n" for key, value in each.items()))


listed = st.builds(
    lambda word, case: case(word),
    plain_words | st.sampled_from(["1", "1a", "..", "a-b", "b."]),
    st.sampled_from([str, str, str.capitalize, str.upper]),
)
SHAPES = "default capitals capitalised letter number formula punctuation 9 9a 9-a .. capitalised:NN"
SHAPES += " capitalised:VB compound:NN compound:VB compound:NN+NN compound:JJ+VB"
changes = st.lists(st.tuples(*[st.sampled_from(TAGS)] * 2).map(">".join), min_size=1, max_size=4)
files = st.fixed_dictionaries(
    {
        "special_txt": lists(listed),
        "wider_txt": lists(listed),
        "prefixes_txt": lists(
            st.sampled_from(["a-", "un-", "una-", "ab", "é-", "éσ-"]), entries | st.just("")
        ),
        "suffixes_txt": lists(plain_words.map("-{}".format)),
        "capitals_txt": lists(plain_words.map("-{}".format)),
        "shapes_txt": lists(st.sampled_from([f"<{key}>" for key in SHAPES.split()])),
        "stems_txt": lists(
            st.sampled_from(["-s -", "-ies -y", "-ies -", "-ab -b", "-y -"]), changes.map(" ".join)
        ),
    }
)


@settings(max_examples=40)
@given(files, st.lists(words, max_size=15))
def test_any_lists_give_the_same_rows_in_bulk(files, words):
    known = [line.split()[0] for line in (files["special_txt"] + files["wider_txt"]).splitlines()]
    made = [
        made
        for word in known
        for made in (f"un{word}", f"un-{word}", f"{word}s", f"{word[:-1]}ies")
    ]
    compounds = [f"{first}-{last}" for first, last in zip(words + made, known + made, strict=False)]
    with tempfile.TemporaryDirectory() as folder:
        tagger = agts.load(write_model(Path(folder), " ".join(TAGS), **files))
    check(tagger, in_every_case([*words, *known, *made, *compounds, "ab", "b" * 70, "a" * 300]))


def test_the_users_words_are_the_same_in_bulk(tmp_path):
    (tmp_path / "mine.txt").write_text("Zorp VB\nwalks JJ\n")
    check(agts.load(wordlists=tmp_path / "mine.txt"), in_every_case(["zorp", "walks", "zorps"]))


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_the_words_of_real_text_are_the_same_in_bulk(model, shared, request):
    paths = [shared / "corpora" / "brown" / "dev", shared / "corpora" / "ewt" / "dev.conllu.gz"]
    words = {
        word for path in paths for each in read_corpus([path]).sentences for word in each.words
    }
    tagger = request.getfixturevalue(model)
    check(tagger, sorted(word for word in words if word not in tagger.model or word.istitle()))
