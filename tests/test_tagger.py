import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import agts
from agts.arrays.strings import key_of
from agts.lexicon import word_table
from agts.scoring import paths
from agts.tokenise import together
from tests.conftest import ROOT

TEXT = (ROOT / "corpora" / "T1.lib").read_text()[:6000]


def tags(tagger, text):
    return " ".join(token.tag for sentence in tagger.tag(text) for token in sentence)


def fields(sentences):
    return [(t.text, t.tag, t.upos, t.lemma, t.p, t.by, t.candidates) for s in sentences for t in s]


def test_a_token_has_every_field(lob):
    text = "The mice ran home. They didn't stay."
    first, second = lob.tag(text)
    mice = first[1]
    assert (mice.text, mice.start, mice.end) == ("mice", 4, 8)
    assert (mice.tag, mice.upos, mice.lemma) == ("NNS", "NOUN", "mouse")
    assert [token.tag for token in second] == ["PP3AS", "DOD", "NT", "VB", "."]
    for token in [*first, *second]:
        assert sum(candidate.p for candidate in token.candidates) == pytest.approx(1)
        assert (token.tag, token.p) in [(each.tag, each.p) for each in token.candidates]
        assert token.by


PARTS = st.sampled_from(
    [
        *("the", "Dogs", "can't", "Mr.", "U.S.", "John's", "OK", "well-", "com-", "mittee", "1."),
        *("<p>", "</b>", "&amp;", "_so", "much_", "😀", "\ufeff", "\ud800", "\x1b[0m", "it’s"),
        *("'", '"', ".", "?", "(", "—", " ", " ", " ", " ", "\n", "\n\n", "\r", "\t", "\0"),
    ]
)


@given(st.lists(st.lists(PARTS, max_size=12).map("".join), max_size=8))
def test_tag_many_gives_what_tag_does(lob, texts):
    for many, text in zip(lob.tag_many(texts), texts, strict=True):
        alone = lob.tag(text)
        assert many == alone
        assert fields(many) == fields(alone)


def test_tag_many_takes_long_texts_and_missing_ones_and_is_lazy(lob, monkeypatch):
    monkeypatch.setattr(together, "PIECE_CHARACTERS", 200)
    texts = ["A dog.", None, "They left early. " * 20, float("nan"), *["We ran. So did he."] * 9]
    assert list(lob.tag_many(texts)) == [lob.tag(t if isinstance(t, str) else "") for t in texts]
    numbers = count()
    endless = lob.tag_many(f"Take {number}." for number in numbers)
    assert [sentences[0][1].text for sentences in islice(endless, 6)] == list("012345")
    assert next(numbers) < 12
    assert next(lob.tag_many(None for _ in count())) == []


@pytest.mark.parametrize("texts", ["A dog.", {"a": "A dog."}, ["A dog.", 5], [["A", "dog"]]])
def test_tag_many_refuses_what_is_not_several_strings(lob, texts):
    with pytest.raises(TypeError, match="string"):
        list(lob.tag_many(texts))


def test_tag_sents_is_like_nltk(lob):
    assert lob.tag_sents(iter([["A", "word"], [], ("It", "fell")])) == [
        [("A", "AT"), ("word", "NN")],
        [],
        [("It", "PP3"), ("fell", "VBD")],
    ]
    assert lob.tag_sents([[]]) == [[]]
    assert lob.tag_sents([]) == lob.tag("") == []
    assert len(lob.tag_sents([["", " ", "\0", "\ud800", "a b"]])[0]) == 5
    with pytest.raises(TypeError, match="list of words"):
        lob.tag_sents(["A word"])
    with pytest.raises(TypeError, match="each word a string"):
        lob.tag_sents([[("A", "AT")]])


def test_lob_spellings_and_ditto_tags():
    tagged = tags(agts.load(tagset="lob"), "It was not sent in order to win.")
    assert tagged == "PP3 BEDZ XNOT VBN TO31 TO32 TO33 VB ."


def test_ud_classes_come_from_context(lob, penn):
    for tagger in (lob, penn):
        [one], [two] = tagger.tag("She has left after lunch."), tagger.tag("She has a dog.")
        assert (one[1].upos, one[3].upos, two[1].upos) == ("AUX", "ADP", "VERB")
        assert tagger.tag("We left after he had paid.")[0][2].upos == "SCONJ"
    assert tags(agts.load(tagset="upos"), "Dogs bark loudly.") == "NOUN VERB ADV PUNCT"


def test_the_lemma_follows_the_tag(penn):
    assert penn.tag("She does the work.")[0][1].lemma == "do"
    assert penn.engine.lemmatiser.lemma("does", "NNS") == "doe"
    assert [t.lemma for t in penn.tag("THE DOGS WERE BARKING")[0]] == ["the", "dog", "be", "bark"]


def test_a_sentence_is_tagged_alike_alone_and_in_a_batch(lob):
    sentences = [[token.text for token in sentence] for sentence in lob.tag(TEXT)]
    assert [lob.tag_sents([each])[0] for each in sentences] == lob.tag_sents(sentences * 3)[
        : len(sentences)
    ]


def test_a_tagger_can_be_pickled_and_shared_between_threads(lob, monkeypatch):
    expected = fields(lob.tag(TEXT))
    monkeypatch.setattr(word_table, "MOST_UNSEEN", 20)
    copy = pickle.loads(pickle.dumps(lob))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: fields(copy.tag(TEXT)), range(6)))
    assert results == [expected] * 6


@pytest.mark.parametrize("most_pairs", [1, 300])
def test_a_batch_scored_in_parts_has_the_same_fields(lob, monkeypatch, most_pairs):
    text = " ".join([TEXT] * 8)
    expected = fields(lob.tag(text))
    monkeypatch.setattr(paths, "MOST_PAIRS", most_pairs)
    [batch] = lob.tokeniser.batches([text])
    assert len(lob.decide(batch.words).lattice.parts(most_pairs)) > 1
    assert fields(lob.tag(text)) == expected


def test_a_word_made_to_share_anothers_key_does_not_change_the_other(lob):
    twin, word = "qkrrqfgtzuXvkkrd", "misunderstanding"
    assert key_of(twin) == key_of(word)
    tagger = agts.load("lob")
    for text in ("The {} grew.", "The {}s grew.", "the {} grew"):
        fields(tagger.tag(text.format(twin)))
        assert fields(tagger.tag(text.format(word))) == fields(lob.tag(text.format(word)))


def test_an_interruption_while_words_are_stored_does_no_harm(lob, monkeypatch):
    tagger, text = agts.load("lob"), "The zorbled glimfs wambled."
    tagger.tag("Some frabjous snerks galumphed.")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(word_table.HashTable, "add", Mock(side_effect=KeyboardInterrupt))
        tagger.tag(text)
    assert fields(tagger.tag(text)) == fields(lob.tag(text))


def test_the_result_is_the_same_without_the_cache(lob, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("AGTS_CACHE", str(tmp_path / "file" / "cache"))
    uncached = agts.load("lob")
    assert uncached.model.compiled_words is None
    for text in (TEXT, TEXT.upper(), TEXT.lower(), TEXT.title()):
        assert fields(uncached.tag(text)) == fields(lob.tag(text))


@given(st.text(), st.lists(st.text(), max_size=5))
def test_any_text_and_any_words_get_every_field(penn, lob, text, words):
    for tagger in (lob, penn):
        assert [word for word, _ in tagger.tag_sents([words])[0]] == words
        for sentence in tagger.tag(text):
            for token in sentence:
                assert token.text == text.removeprefix("\ufeff")[token.start : token.end]
                assert token.upos and token.lemma and token.by and 0 < token.p <= 1


def test_a_wide_character_is_not_taken_for_two_letters_with_its_bytes():
    def candidates(tagger):
        return [each.tag for each in tagger.tag("a 火 here")[0][1].candidates]

    tagger = agts.load()
    tagger.tag("a kp here")
    assert candidates(tagger) == candidates(agts.load())
