import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.annotate.lemmas import EXCEPTIONS, UNINFLECTED, Lemmatiser
from agts.core.spelling import plain
from agts.core.tagset import Tag, Tagset
from agts.errors import AgtsError
from agts.formats.tagged.reader import read_corpus
from agts.model.folder import Folder, read_texts
from agts.training.lemmas.endings import learn_endings
from agts.training.lemmas.learn import learn_lemmas
from tests.conftest import ROOT
from tests.training.small_wordnet import small_wordnet

TAGSETS = {name: Tagset.read(ROOT / "wordlists" / name / "tagset.tsv") for name in ("lob", "penn")}


def loaded(folder, files, tagset=TAGSETS["penn"]):
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return Lemmatiser.of(Folder(folder, read_texts(folder)), tagset)


def test_an_ending_needs_two_words():
    lemmas = {"cats": "cat", "dogs": "dog", "owls": "owl", "flies": "fly", "ponies": "pony"}
    assert learn_endings(lemmas | {"mice": "mouse"}) == {"s": "", "ies": "y"}


def test_rules_reach_unseen_words_in_any_language(tmp_path):
    examples = [
        ("casas", "NOUN", "casa"),
        ("Mesas", "NOUN", "mesa"),
        ("gatos", "NOUN", "gato"),
        ("naciones", "NOUN", "nación"),
        ("canciones", "NOUN", "canción"),
        ("Lima", "PROPN", "Lima"),
    ]
    lemmatiser = loaded(tmp_path, learn_lemmas(examples), Tagset(map(Tag, ["NOUN", "PROPN"])))
    assert lemmatiser.lemma("Estaciones", "NOUN") == "estación"
    assert lemmatiser.lemma("perros", "NOUN") == "perro"
    assert lemmatiser.lemma("Caracas", "PROPN") == "Caracas"


WORDS = (
    st.text("abAB#\\ -ßİ", min_size=1, max_size=5)
    .map(plain)
    .filter(lambda word: not UNINFLECTED.match(word))
)


@given(st.dictionaries(st.tuples(WORDS, st.sampled_from(["NN", "VB"])), WORDS, min_size=1))
def test_every_example_is_given_back_whatever_their_order(tmp_path_factory, lemmas):
    examples = [(word, tag, lemma) for (word, tag), lemma in lemmas.items()]
    files = learn_lemmas(examples)
    assert files == learn_lemmas(reversed(examples))
    lemmatiser = loaded(tmp_path_factory.mktemp("lemmas"), files)
    assert {key: lemmatiser.lemma(*key) for key in lemmas} == lemmas


def test_missing_lemmas_and_addresses_are_not_learned():
    assert learn_lemmas([("owls", "NNS", "_")]) == {}
    files = learn_lemmas([("owls", "NNS", "owl"), ("Ann", "GW", "ann@example.org")])
    assert "@" not in files[EXCEPTIONS]


@pytest.mark.parametrize("model", TAGSETS)
def test_wordnet_covers_what_the_corpus_lacks_or_has_wrong(tmp_path, model):
    examples = [("does", "VBZ", "do"), *[("fled", "VBD", "fleed")] * 3, ("geese", "NNS", "geese")]
    inflections = ROOT / f"corpora/inflections-{model}.txt"
    files = learn_lemmas(examples, inflections, small_wordnet(tmp_path))
    lemma = loaded(tmp_path, files, TAGSETS[model]).lemma
    assert [lemma("does", "VBZ"), lemma("does", "NNS")] == ["do", "doe"]
    assert [lemma("hoping", "VBG"), lemma("hopping", "VBG")] == ["hope", "hop"]
    assert [lemma(word, "VBD") for word in ("sang", "singed", "fled")] == ["sing", "singe", "flee"]
    assert [lemma("geese", "NNS"), lemma("inches", "NNS")] == ["goose", "inch"]


def test_lob_has_genitives_and_contractions_by_data(tmp_path):
    examples = [("Owl", "NN", "owl"), ("men", "NNS", "man"), ("'s", "BEZ", "'s")]
    files = learn_lemmas(examples, ROOT / "corpora/inflections-lob.txt")
    lemma = loaded(tmp_path, files, TAGSETS["lob"]).lemma
    assert [lemma("Hen's", "NN$"), lemma("men's", "NNS$")] == ["hen", "man"]
    assert [lemma("Ann's", "NP$"), lemma("'s", "BEZ"), lemma("'s", "HVZ")] == ["Ann", "be", "have"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plural noun NNS", "its kind"),
        ("word mice mouse", "a tag at the end"),
        ("base thing /.+/ NN", "no class thing"),
        (r"regular noun /.+/ \1s NNS", "regular expression"),
    ],
)
def test_a_bad_line_of_inflections_is_named(tmp_path, line, message):
    (tmp_path / "mine.txt").write_text(f"# mine\n{line}\n")
    with pytest.raises(AgtsError, match=f"mine.txt:2: .*{message}"):
        learn_lemmas([], tmp_path / "mine.txt")


def test_one_treebank_teaches_the_lemmas_of_unseen_text(shared, tmp_path):
    def triples(split):
        sentences = read_corpus([shared / f"corpora/gum/{split}.conllu.gz"]).sentences
        return [each for s in sentences for each in zip(s.words, s.tags, s.lemmas, strict=True)]

    lemmatiser = loaded(tmp_path, learn_lemmas(triples("train")))
    right = [lemmatiser.lemma(plain(word), tag) == lemma for word, tag, lemma in triples("dev")]
    assert sum(right) / len(right) > 0.99


def test_listed_inflections_outrank_made_ones_and_a_misspelt_lemma(tmp_path):
    agid = tmp_path / "infl.txt"
    agid.write_text("lens N: lenses\nsmoothy N: smoothies\nsmoothie N: smoothies\n")
    examples = [("ml", "NN", "millileter")] * 3 + [("#owls", "NNS", "#owl")] * 3
    inflections = ROOT / "corpora" / "inflections-penn.txt"
    files = learn_lemmas(examples, inflections, small_wordnet(tmp_path), [agid])
    lemmatiser = loaded(tmp_path, files)
    found = [lemmatiser.lemma(word, "NNS") for word in ("lenses", "smoothies", "#owls")]
    assert found == ["lens", "smoothie", "#owls"]
    assert lemmatiser.lemma("ml", "NN") == "ml"
