from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.arrays.crc32 import hash_of, hashes_between
from agts.arrays.groups import offsets_of
from agts.arrays.npz import pack, unpack
from agts.arrays.strings import StringArray
from agts.errors import AgtsError
from agts.scoring import context
from agts.scoring.context import nearest
from agts.scoring.feature_templates import FeatureTable, Templates, of_places
from agts.scoring.weights import SPARE_CELLS, Weights

FEATURES = ["word", "ending2"]
TEMPLATES = Templates.parse("word; word-1 ending2; ending2-2 word+1 word", FEATURES, 1)


def plain_hash(template, values, bits):
    factors = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D)
    mixed = (hash_of(template) + sum(v * f for v, f in zip(values, factors, strict=False))) % 2**32
    return (mixed ^ mixed >> 15) * 0x27D4EB2F % 2**32 >> 32 - bits


@given(st.lists(st.integers(0, 2**32 - 1), min_size=14, max_size=14))
def test_clue_hashes_agree_with_plain_arithmetic(numbers):
    features = np.array(numbers, np.uint32).reshape(7, 2)
    table = FeatureTable(np.arange(7)[::-1], features[::-1, :1].T, of_places(features.T[1:]))
    expected = [
        plain_hash(
            name, [int(features[3 + p.offset, FEATURES.index(p.feature)]) for p in parts], 20
        )
        for name, parts in zip(TEMPLATES.names, TEMPLATES.parts, strict=True)
    ]
    assert TEMPLATES.hashes(table, np.array([3]), 20)[:, 0].tolist() == expected


@given(st.integers(0, 99), st.sampled_from([3, 400, 20_000]))
def test_a_choice_has_the_sum_of_its_weights_in_a_batch_of_any_size(seed, words):
    random = np.random.default_rng(seed)
    hashes = random.integers(0, 2**32, (2, words + 6), np.uint32)
    features = FeatureTable(np.arange(words + 6), hashes[:1], of_places(hashes[1:]))
    weights = Weights(TEMPLATES, [], random.integers(-127, 128, 2**10 + SPARE_CELLS, np.int8), 1.0)
    slots, sizes = random.permutation(words) + 3, random.integers(2, 5, words)
    codes = random.integers(0, SPARE_CELLS, sizes.sum(), np.uint32)
    cells = TEMPLATES.hashes(features, slots, 10).repeat(sizes, axis=1) + codes
    found = weights.steps(features, slots, offsets_of(sizes), codes)
    assert np.array_equal(found, weights.table[cells].sum(axis=0))


def test_each_template_keeps_to_its_stretch_of_the_table_when_stored():
    templates = Templates.parse("word; word-1 | ending2 | word+1\nword-2", FEATURES, 1)
    weights = Weights(templates, [], np.zeros(2**10 + SPARE_CELLS, np.int8), 1.0)
    stored = Weights.of(unpack("w.npz", pack(weights.arrays("w"))), "w", FEATURES, 1)
    hashes = np.random.default_rng(0).integers(0, 2**32, (2, 106), np.uint32)
    features = FeatureTable(np.arange(106), hashes[:1], of_places(hashes[1:]))
    cells = stored.templates.hashes(features, np.arange(3, 103), stored.bits)
    assert [set(row) for row in (cells // 256).tolist()] == [{0}, {0}, {1}, {2}, {2}]


@given(st.lists(st.text(max_size=90), max_size=8))
def test_many_hashes_are_the_same_as_each_alone(texts):
    spelt = StringArray.of(texts)
    assert hashes_between(spelt.codes, spelt.start, spelt.end).tolist() == [*map(hash_of, texts)]


@given(st.lists(st.booleans()))
def test_the_nearest_stops_are_on_either_side(inner):
    is_stop = np.array([True, *inner, True])
    stops, (before, after) = is_stop.nonzero()[0], nearest(is_stop, np.arange(len(is_stop)))
    for slot in range(1, len(inner) + 1):
        assert (before[slot], after[slot]) == (stops[stops < slot][-1], stops[stops > slot][0])


def test_weights_never_load_a_pickle(tmp_path):
    np.savez(tmp_path / "w.npz", table=np.array([{}], object))
    with pytest.raises(AgtsError, match="damaged"):
        unpack("w.npz", (tmp_path / "w.npz").read_bytes())
    assert unpack("w.npz", pack({"table": np.arange(3)}))["table"].tolist() == [0, 1, 2]


@pytest.mark.parametrize("tagger", ["lob", "penn"])
def test_words_that_are_alike_share_their_own_weights_and_nothing_changes(
    request, tagger, monkeypatch
):
    tagger = request.getfixturevalue(tagger)
    text = (Path(__file__).parents[2] / "corpora" / "T1.lib").read_text(encoding="utf-8")
    [batch] = tagger.tokeniser.batches([f"{text}\n\n{text.upper()}\n\n{text.lower()}"])
    monkeypatch.setattr(context, "_WORTH_SHARING", len(batch.words))
    alone = tagger.decide(batch.words).scores.weight
    monkeypatch.setattr(context, "_WORTH_SHARING", 1)
    assert np.array_equal(tagger.decide(batch.words).scores.weight, alone)


def test_some_templates_keep_the_cells_that_they_have_among_all():
    templates = Templates.parse("word | word-1 | ending2", FEATURES, 1)
    hashes = np.random.default_rng(0).integers(0, 2**32, (2, 106), np.uint32)
    table = FeatureTable(np.arange(106), hashes[:1], of_places(hashes[1:])), np.arange(3, 103), 10
    for kept in ([True, True, False], [False, False, True], [False] * 3):
        assert np.array_equal(templates.only(kept).hashes(*table), templates.hashes(*table)[kept])
