"""Matching through a table of word types, as in a corpus file, against matching plain batches."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.arrays.column import Column
from agts.arrays.strings import StringArray
from agts.core.batch import Tagged, Typed
from agts.searching import matching, verdicts, walking
from agts.searching.concordance import Search
from agts.searching.matching import QueryMatcher
from agts.searching.parse import parse_query
from agts.searching.query import Condition
from agts.searching.selection import Where, field_values
from tests.searching.test_matching import PATTERNS, TESTS, TEXTS, spans, tagged


class Table:
    def __init__(self, types):
        words, tags = map(Column.of, zip(*types, strict=True))
        self.columns = {"word": Column(StringArray.of(words.values), words.codes), "tag": tags}
        self.types = types

    def __len__(self):
        return len(self.types)

    def column(self, attribute):
        return self.columns[attribute]


def typed(text, table=None):
    """A block that has nothing but its types and the bounds of its sentences."""
    tokens = [token for sentence in text for token in sentence]
    table = table or Table([("unused", "Z"), *dict.fromkeys(tokens)])
    block = Tagged()
    block.typed = Typed(table, np.array(list(map(table.types.index, tokens)), np.uint32))
    offsets = np.cumsum([0, *map(len, text)])
    block.batch = SimpleNamespace(words=SimpleNamespace(token_offsets=offsets))
    return block


@given(
    PATTERNS,
    st.sampled_from(["{}", "(?standard) {}", "<s> {}", "{} </s>", '({} | <s> "a")']),
    st.none() | TESTS,
    TEXTS,
)
def test_every_way_of_matching_agrees_with_the_automaton(pattern, frame, ahead, text):
    query = frame.format(pattern[0]) + (f" [: {ahead[0]} :]" if ahead else "")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(walking, "_MOST_STEPS", 0)
        patch.setattr(matching, "_RARE", -1)
        expected = spans(query, tagged(*text))
    assert spans(query, typed(text)) == expected
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(matching, "_RARE", 1000)
        assert spans(query, typed(text)) == expected


WORDS = st.text("aAiIıİéÉe\u0301ßẞsSſﬁf'’-‐\u00adσςΣ", min_size=1, max_size=3)


@given(st.lists(WORDS, min_size=1), st.lists(WORDS, max_size=2), st.sampled_from(["c", "d", "cd"]))
def test_a_list_of_words_finds_every_spelling_that_its_expression_would(words, others, flags):
    text = [[(word, "X") for word in [*words, *map(str.upper, words)]]]
    query = f'"{"|".join([words[0], *others])}"%{flags}'
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(verdicts, "_FEW_VALUES", 0)
        assert spans(query, typed(text)) == spans(query, tagged(*text))


def test_a_table_is_asked_once_and_only_about_likely_words(monkeypatch):
    table, asked = Table([(f"w{number}", "X") for number in range(2000)] + [("Care", "X")]), []
    real = Condition.verdicts
    monkeypatch.setattr(Condition, "verdicts", lambda c, v: asked.extend(v) or real(c, v))
    for query in "care", "+ care":
        assert spans(query, typed([[("w1", "X"), ("Care", "X")]], table))[0][1] == 2
    assert asked == ["Care"]


def test_a_page_of_hits_is_built_from_chosen_matches():
    batch = tagged(*[[(word, "X") for word in ["a", "b", "a", "c", "a"]]] * 3)
    search = Search(QueryMatcher(parse_query("a")), context=1)
    assert search.hits(batch, search.matches(batch).take(slice(2, 5))) == search.hits(batch)[2:5]


def test_a_field_is_compared_in_one_unicode_form():
    batch = tagged(*[[("a", "X")]] * 3).batch
    batch.text_meta = [{"Name": "Zoe\u0308"}, {"Name": "Zoë"}, {"Name": "Zoë"}]
    batch.sentence_meta = [{}, {}, {"Name": "Ann"}]
    assert field_values(batch, "name").strings() == ["Zoë", "Zoë", "Ann"]
    assert Where(["name=Zoe\u0308"]).sentences(batch).tolist() == [True, True, False]
