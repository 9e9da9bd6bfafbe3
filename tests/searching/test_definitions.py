"""Word lists and patterns that a file of queries defines for its later lines."""

import pytest

import agts
from agts.errors import AgtsError
from agts.searching.named import parse_queries

TEXT = "Maybe she said it, more or less. They don't say much; he thinks so."
HEDGE = "$hedge: maybe, more or less\n"


@pytest.fixture
def hits(tmp_path):
    def search(lines):
        (path := tmp_path / "own.queries").write_text(lines, encoding="utf-8")
        return [hit["match"] for hit in agts.search("q", texts=TEXT, queries=path)]

    return search


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (HEDGE + "q = $hedge", ["Maybe", "more or less"]),
        ("$v: say\n  think,\nq = [lemma=$v]", ["said", "say", "thinks"]),
        ('$v: say, think\nq = [upos="VERB" & lemma!=$v] | [$v]', ["say"]),
        ("$w: don’t\nq = $w []", ["do n't say"]),
        ('$p: [upos="PRON"]\n$v: [upos="VERB"]\nq = $p $v', ["she said", "he thinks"]),
        ('$p: "she" | "he"\nq = [upos="PRON" & !$p]', ["it", "They"]),
        (HEDGE + "first = (?<= <s>) []\nq = $hedge except $first", ["more or less"]),
        (HEDGE + "q = {think}", ["thinks"]),
    ],
)
def test_a_definition_stands_for_its_words_or_its_pattern(hits, lines, expected):
    assert hits(lines) == expected


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (HEDGE + "q = $hedges", r"queries:2:5: \$hedges is not defined; did you mean \$hedge"),
        ("$a: $a []\nq = $a", r"queries:1:5: \$a is not defined"),
        (HEDGE + "q = [word=$hedge]", "holds a phrase, more or less"),
        ('$a: "x" "y"\nq = [!$a]', "more than a test of one token"),
        ('$a: "x"\nq = [lemma=$a]', "not a list of words"),
        ('$a: (?<= "x") "y"\nq = $a "z"', "tests its context"),
        ('$a: [] except "y"\nq = $a', "has an exception"),
        ('$a: [word="x"\n\nq = $a', r"queries:1:.*a \[ is never closed"),
        ("$a: one|two\nq = $a", r"a list cannot hold \|"),
        ("$a:\nq = $a", r"\$a is empty"),
        (HEDGE + HEDGE, "is taken, by line 1"),
        ('q = (?<! "a") "b"', "cannot be negated"),
        ('q = "a" ((?= "b"))', "outside any"),
    ],
)
def test_a_mistake_is_shown_where_it_is(hits, lines, message):
    with pytest.raises(AgtsError, match=message):
        hits(lines)


def test_definitions_that_double_at_each_line_are_refused_at_once(hits):
    lines = "".join(f"$d{at + 1}: $d{at} $d{at}\n" for at in range(40))
    with pytest.raises(AgtsError, match="more than 5,000 tokens"):
        hits(f"$d0: []\n{lines}q = $d40")


def test_a_name_or_a_word_with_a_dollar_sign_means_what_it_did():
    found = parse_queries("$AAPL = $AAPL\n$US: all = $US\nboth = $AAPL $US", "old")
    assert [(name, query.definitions) for name, query in found] == [
        (name, ()) for name in ("$AAPL", "$US: all", "both")
    ]


def test_a_stored_equation_means_what_it_did():
    [(name, query)] = parse_queries("eq = x = y", "old")
    assert (name, query.text[query.start :]) == ("eq", "x = y")
