from agts.formats.tagged.gold import GoldSentence
from agts.tokenise.conventions import Conventions
from agts.tokenise.tokeniser import Tokeniser
from agts.training.conventions import learn_conventions


def learn(*lines, spacing=True):
    """`~` joins tokens that had no space between them."""
    sentences = []
    for line in lines * 12:
        words = line.replace("~", "~ ").split()
        space_after = [not word.endswith("~") for word in words] if spacing else None
        words = [word.rstrip("~") for word in words]
        sentences.append(GoldSentence(words, ["X"] * len(words), space_after=space_after))
    return Conventions.parse(learn_conventions(sentences), "learned")


def tokens(conventions, text):
    (batch,) = Tokeniser(conventions).batches([text])
    return " ".join(batch.spelling.strings()), len(batch.number)


def test_a_corpus_that_splits_everything():
    learned = learn(
        "We do~n't know Ann~'s far~-~off red~-~hot co-op~.",
        "Then we met Dr. Li~.",
        "I can~not pay $~5~.",
    )
    text = "Dr. Wu's dog isn't well-fed and cannot co-exist for $9."
    assert tokens(learned, text) == (
        "Dr. Wu 's dog is n't well - fed and can not co-exist for $ 9 .",
        1,
    )
    assert "We" in learned.openers and "Li" not in learned.openers


def test_a_corpus_that_keeps_genitives_and_records_no_spacing():
    lines = "So it 's Ann's far-off $5 hat .", "The boys' dog is Bob's , is n't it ?"
    learned = learn(*lines, spacing=False)
    text = "it's the girls' and Wu's well-fed $9 cat, isn't it"
    assert tokens(learned, text)[0] == "it 's the girls' and Wu's well-fed $9 cat , is n't it"


def test_another_language():
    learned = learn("Il voit l’~eau chez Mme. Roux~.", "Elle dit qu'~il a env. dix ans~.")
    text = "Mme. Blanc dit qu’elle aime l'été env. trois mois. Il pleut."
    assert tokens(learned, text) == (
        "Mme. Blanc dit qu’ elle aime l' été env. trois mois . Il pleut .",
        2,
    )


def test_odd_words_never_break_the_file():
    learned = learn('a"""b \\ x\\. \'\\ """ \x00. (\'( İ.', "'")
    assert not learned.clitics
    assert Conventions.parse(learn_conventions([]), "empty").abbreviations == frozenset()
