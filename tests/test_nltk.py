import pickle

import pytest

nltk = pytest.importorskip("nltk")

from agts.nltk import AgtsTagger  # noqa: E402

WORDS = ["The", "kettle", "was", "very", "hot", "."]
TAGGED = list(zip(WORDS, ["DT", "NN", "VBD", "RB", "JJ", "."], strict=True))


@pytest.fixture(scope="module")
def tagger():
    return AgtsTagger()


def test_it_is_an_nltk_tagger_with_penn_tags(tagger):
    assert isinstance(tagger, nltk.TaggerI)
    assert tagger.tag(WORDS) == tagger.tag(iter(WORDS)) == TAGGED
    assert tagger.tag_sents(iter([WORDS, [], tuple(WORDS)])) == [TAGGED, [], TAGGED]
    assert tagger.tag([]) == []
    assert pickle.loads(pickle.dumps(tagger)).tag(WORDS) == TAGGED


def test_it_reads_the_tokens_of_nltks_tokeniser(tagger):
    text = 'She said, "It isn\'t (very) hot."'
    for parentheses in (False, True):
        words = nltk.TreebankWordTokenizer().tokenize(text, convert_parentheses=parentheses)
        tags = " ".join(tag for _, tag in tagger.tag(words))
        assert tags == "PRP VBD , `` PRP VBZ RB -LRB- RB -RRB- JJ . ''"


def test_it_takes_any_agts_tagger(lob):
    assert AgtsTagger(lob).tag(WORDS)[0] == ("The", "ATI")
    with pytest.raises(TypeError, match=r"agts\.load"):
        AgtsTagger("lob")


def test_a_string_is_refused_as_nltk_refuses_it(tagger):
    with pytest.raises(TypeError, match="list of words"):
        tagger.tag("The kettle")


def test_nltks_own_measures_work(tagger):
    gold = [TAGGED, [*TAGGED[:4], ("hot", "NN"), TAGGED[5]]]
    assert tagger.accuracy(gold) == pytest.approx(11 / 12)
    assert tagger.confusion(gold)["NN", "JJ"] == 1
    assert tagger.precision(gold)["JJ"] == 0.5


def test_it_serves_as_a_backoff(tagger):
    mine = nltk.UnigramTagger(model={"kettle": "MINE"}, backoff=tagger)
    assert mine.tag(WORDS) == [TAGGED[0], ("kettle", "MINE"), *TAGGED[2:]]
    words = ["They", "walk", "."]
    assert mine.tag(words)[1] == ("walk", "VBP")
    words[0] = "A"
    assert mine.tag(words)[1] == ("walk", "NN")
    trained = nltk.UnigramTagger([[*TAGGED[:4], ("hot", "MINE"), TAGGED[5]]], backoff=tagger)
    assert trained.size() == 1
