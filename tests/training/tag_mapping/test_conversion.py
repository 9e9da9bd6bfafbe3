from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.errors import AgtsError
from agts.formats.tagged.gold import GoldSentence
from agts.training.tag_mapping.conversion import Conversion
from agts.training.tag_mapping.mapping import DROP_SENTENCE


def sentence(text):
    words, tags = zip(*(token.rsplit("/", 1) for token in text.split()), strict=True)
    return GoldSentence(list(words), list(tags))


def convert(mapping, *texts):
    converted = Conversion(mapping).apply([sentence(text) for text in texts])
    return [" ".join(map("/".join, zip(s.words, s.tags, strict=True))) for s in converted]


@pytest.mark.parametrize(
    ("mapping", "before", "after"),
    [
        ("RBR RBT -> RB", "more/RBR most/RBT less/AP", "more/RB most/RB less/AP"),
        ("IN (to) -> TOIN", "To/IN to/TO of/IN", "To/TOIN to/TO of/IN"),
        ("(Bill) -> NP", "Bill/NN bill/NN", "Bill/NP bill/NN"),
        ("CD /[0-9]+s/ -> CDS", "20s/CD 20sq/CD", "20s/CDS 20sq/CD"),
        ("A -> B\nB -> C", "x/A", "x/C"),
        ("not A -> B", "x/A y/C", "x/A y/B"),
        ("{A}-TL -> {A}", "x/NN-TL y/NN", "x/NN y/NN"),
        ("{A}* /(.+)(n't)/ -> {A} NT", "isn't/BEZ*", "is/BEZ n't/NT"),
        ("(;) after (;) -> drop", "x/A ;/. ;/.", "x/A ;/."),
        ("<t> = Dr.\n  Mr.\n/<t>'s/ -> T", "Mr.'s/A Mrx's/A", "Mr.'s/T Mrx's/A"),
        ("<j> = J K\nA before <j>... N -> B", "a/A j/J k/K n/N a/A", "a/B j/J k/K n/N a/A"),
        ("A after --- J -> B", "j/J a/A j/J a/A", "j/J a/B j/J a/A"),
        ("A not after J before N -> B", "a/A n/N j/J a/A n/N", "a/B n/N j/J a/A n/N"),
        ("(( [) -> (  # brackets", "[/X (/X", "[/( (/("),
    ],
)
def test_each_kind_of_line(mapping, before, after):
    assert convert(mapping, before) == [after]


def test_a_context_stays_within_its_sentence():
    assert convert("A before any... N -> B", "a/A", "n/N") == ["a/A", "n/N"]


def test_dropped_and_emptied_sentences_are_left_out():
    assert convert("X -> drop sentence\nY -> drop", "a/A x/X", "y/Y", "b/B") == ["b/B"]
    assert convert("A -> B") == []


def test_the_other_columns_keep_in_step_and_the_original_is_untouched():
    original = replace(
        sentence("oh/UH can't/MD* go/VB"),
        text_id="t",
        lines=[1, 2, 3],
        upos=["INTJ", "AUX", "VERB"],
        lemmas=["oh", "can", "go"],
        space_after=[True, True, False],
    )
    (new,) = Conversion("UH -> drop\nMD* /(.+)(n't)/ -> MD NT").apply([original])
    assert (new.text_id, new.lines, new.upos) == ("t", [2, 2, 3], ["AUX", "AUX", "VERB"])
    assert (new.lemmas, new.space_after) == (["_", "_", "go"], [False, True, False])
    assert original.words == ["oh", "can't", "go"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("RBR RB", "one arrow"),
        ("RBR ->", "one arrow"),
        ("A -> B -> C", "one arrow"),
        ("A -> B C", "2 groups"),
        ("A (to -> B", "closing bracket"),
        ("A /[a/ -> B", "regular expression"),
        ("A /a b/ -> B", "without spaces"),
        ("A (<title>) -> B", "did you mean <titles>"),
        ("A before -> B", "nothing follows"),
        ("before A -> B", "names no tag"),
        ("A -> {X}", "has no value"),
        ("{A}+{A} -> B", "twice"),
        ("A -> ---", "boundary"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, message):
    path = tmp_path / "mine.map"
    path.write_text(f"# mine\n<titles> = Dr.\n{line}\n")
    with pytest.raises(AgtsError, match=f"mine.map:3: .*{message}"):
        Conversion.read(path)


def found(neighbours, tokens):
    if not neighbours or not tokens:
        return all(neighbour.repeats for neighbour in neighbours)
    first, (word, tag) = neighbours[0], tokens[0]
    fits = first.allows_word(word) and first.allows_tag(tag)
    if first.repeats:
        return found(neighbours[1:], tokens) or (fits and found(neighbours, tokens[1:]))
    return fits and found(neighbours[1:], tokens[1:])


def plainly_converted(changes, tokens):
    edge = [("", "---")]
    for change in changes:
        new = []
        for n, (word, tag) in enumerate(tokens):
            side = {1: tokens[n + 1 :] + edge, -1: tokens[:n][::-1] + edge}
            picked = change.target.allows_tag(tag) and change.target.allows_word(word)
            if not picked or any(found(c[1], side[c.step]) != c.wanted for c in change.contexts):
                new.append((word, tag))
            elif change.result == DROP_SENTENCE:
                return []
            else:
                new += change.outcome(word, tag)
        tokens = new
    return tokens


LINES = [
    "A -> B",
    "B (x) -> C",
    "/(x)(y)/ -> A C",
    "C after C -> drop",
    "A before <ab>... C -> C",
    "B not after --- -> A",
    "not A before (y) --- -> B",
    "C (xy) after A any... -> drop sentence",
]
TOKENS = st.tuples(st.sampled_from(["x", "X", "y", "xy"]), st.sampled_from("ABC"))


@given(st.lists(st.sampled_from(LINES)), st.lists(st.lists(TOKENS, min_size=1), max_size=5))
def test_it_agrees_with_converting_token_by_token(lines, corpus):
    conversion = Conversion("\n".join(["<ab> = A B", *lines]))
    sentences = [GoldSentence(*map(list, zip(*tokens, strict=True))) for tokens in corpus]
    expected = [plainly_converted(conversion.changes, tokens) for tokens in corpus]
    converted = [list(zip(s.words, s.tags, strict=True)) for s in conversion.apply(sentences)]
    assert converted == [tokens for tokens in expected if tokens]
