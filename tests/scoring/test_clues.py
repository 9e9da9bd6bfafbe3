import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.errors import AgtsError
from agts.scoring.clues import Templates, TraitTable
from agts.scoring.context import nearest
from agts.scoring.crc import hash_of
from agts.scoring.weights import pack, unpack
from tests import toy

TRAITS = ["word", "ending2"]
TEMPLATES = Templates.parse("word; word-1 ending2; ending2-2 word+1 word", TRAITS)


def plain_hash(template, values, bits):
    factors = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D)
    mixed = (hash_of(template) + sum(v * f for v, f in zip(values, factors, strict=False))) % 2**32
    return (mixed ^ mixed >> 15) * 0x27D4EB2F % 2**32 >> 32 - bits


@given(st.lists(st.integers(0, 2**32 - 1), min_size=14, max_size=14))
def test_clue_hashes_agree_with_plain_arithmetic(numbers):
    traits = np.array(numbers, np.uint32).reshape(7, 2)
    table = TraitTable(np.arange(7)[::-1], traits[::-1, :1], traits.T[1:])
    expected = [
        plain_hash(name, [int(traits[3 + p.offset, TRAITS.index(p.trait)]) for p in parts], 20)
        for name, parts in zip(TEMPLATES.names, TEMPLATES.parts, strict=True)
    ]
    assert TEMPLATES.hashes(table, np.array([3]), 20)[:, 0].tolist() == expected


@given(toy.sentences)
def test_the_nearest_chosen_token_is_in_the_same_sentence(sentences):
    lattice = toy.lattice_of(sentences)
    chosen = np.array(lattice.words.form.strings()) == "a"
    before, after = nearest(chosen, lattice)
    for token, sentence in enumerate(lattice.sentence):
        near = [at for at in chosen.nonzero()[0] if lattice.sentence[at] == sentence]
        assert before[token] == max((at for at in near if at < token), default=-1)
        assert after[token] == min((at for at in near if at > token), default=-1)


def test_weights_never_load_a_pickle(tmp_path):
    np.savez(tmp_path / "w.npz", table=np.array([{}], object))
    with pytest.raises(AgtsError, match="damaged"):
        unpack("w.npz", (tmp_path / "w.npz").read_bytes())
    assert unpack("w.npz", pack({"table": np.arange(3)}))["table"].tolist() == [0, 1, 2]
