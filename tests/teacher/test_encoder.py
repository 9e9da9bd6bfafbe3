import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.scoring.deep.running_text import characters, running_text


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("I do n't know , really .", "I don't know, really."),
        ('" Go ( now ) ! " she said', '"Go (now)!" she said'),
        ("the dogs ' well - known $ 5 toy", "the dogs' well-known $5 toy"),
    ],
)
def test_tokens_are_joined_as_they_would_be_typed(words, text):
    assert running_text(words.split()) == text


@given(st.lists(st.text(max_size=6), min_size=1, max_size=8))
def test_joining_adds_only_spaces(words):
    assert running_text(words).replace(" ", "") == "".join(map(characters, words))


def test_a_word_gets_the_mean_of_the_subwords_that_overlap_it(tiny_encoder):
    from agts.scoring.deep.encoder import Subwords

    subwords = Subwords(np.array([[1], [3], [8]], np.float32), np.array([[0, 1], [1, 3], [3, 5]]))
    assert subwords.pooled(["do", "n't"]).tolist() == [[2], [5.5]]
    assert subwords.pooled(["don't"]).tolist() == [[4]]


def test_a_sentence_longer_than_the_window_is_encoded_whole(tiny_encoder):
    from agts.scoring.deep.encoder import Encoder

    (encoded,) = Encoder(str(tiny_encoder)).encode([["walking"] * 20])
    assert encoded.spans.tolist() == [[at, at + 1] for at in range(140)]


def test_a_sentence_is_encoded_alike_alone_and_in_a_batch(tiny_encoder):
    from agts.scoring.deep.encoder import Encoder

    encoder, sentence = Encoder(str(tiny_encoder)), ["we", "fly"]
    alone, among = encoder.encode([sentence])[0], encoder.encode([["a", "long", "walk"], sentence])
    assert np.allclose(alone.vectors, among[1].vectors, atol=0.01)


def test_the_revision_of_a_model_from_the_hub_is_its_commit(tiny_encoder, tmp_path, monkeypatch):
    import shutil

    from agts.scoring.deep.pretrained import huggingface_hub, load_pretrained

    cached, commit = tmp_path / "models--someone--tiny", "0123456789" * 4
    shutil.copytree(tiny_encoder, cached / "snapshots" / commit)
    (cached / "refs").mkdir()
    (cached / "refs" / "main").write_text(commit)
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_CACHE", str(tmp_path))
    assert load_pretrained("someone/tiny").revision == commit
    assert load_pretrained(str(tiny_encoder)).revision == ""
