import copy
import pickle

import pytest

import agts

TEXT = "The mice ran home in order to eat. They didn't stay."
FIELDS = ("text", "start", "end", "tag", "upos", "lemma", "p", "by", "candidates")


def fields(token):
    return [getattr(token, field) for field in FIELDS]


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, pickled, lambda v: pickled(pickled(v))]
)
def test_a_copy_keeps_every_field(lob, clone):
    for sentence in lob.tag(TEXT):
        again = clone(sentence)
        assert isinstance(again, agts.Sentence)
        assert (again, len(again), repr(again)) == (sentence, len(sentence), repr(sentence))
        assert (again[-1], again[1:3]) == (sentence[-1], sentence[1:3])
        assert list(map(fields, again)) == list(map(fields, sentence))
        token = clone(sentence[1])
        assert isinstance(token, agts.Token)
        assert (token, hash(token), fields(token)) == (
            sentence[1],
            hash(again[1]),
            fields(again[1]),
        )


def test_a_pickle_leaves_the_batch_and_the_model_behind(lob):
    sentence = lob.tag(TEXT * 200)[0]
    assert len(pickle.dumps(sentence[1])) < 500
    assert len(pickle.dumps(sentence)) < 300 * len(sentence)


def test_a_copy_keeps_its_layers(lob):
    [sentence] = agts.load(layers=["phrases"]).tag("The mice ran.")
    assert [token.phrase for token in pickled(sentence)][:2] == ["B-NP", "I-NP"]
    with pytest.raises(AttributeError, match="layers="):
        _ = pickled(lob.tag("Mice")[0][0]).phrase
