import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from agts.arrays.column import Column
from agts.arrays.hash_table import ABSENT, HashTable
from agts.arrays.strings import StringArray, Tails, among, key_of, keys_of
from agts.core.batch import Words, even_batches
from agts.core.escapes import escape_field, escape_fields, horizontal_tag, xml_text

AWKWARD = st.text("ab\0\n é\ud800😀", max_size=20) | st.text(max_size=5)
STRINGS = st.lists(AWKWARD | AWKWARD.map(lambda text: text * 30), max_size=30)


@given(STRINGS, st.sampled_from([1, 20, 300]))
def test_many_keys_are_the_same_as_each_alone_and_tell_strings_apart(strings, copies):
    keys = list(map(key_of, strings))
    assert keys_of(strings * copies).tolist() == keys * copies
    assert len(set(keys)) == len(set(strings))


def test_long_strings_that_share_every_polynomial_have_different_keys():
    one, other = "a", "b"
    for _ in range(11):
        one, other = one + other, other + one
    assert len(set(StringArray.of([one, other]).keys())) == 1
    assert len(set(keys_of([one, other] * 20))) == 2


@given(st.text("abc", max_size=9), st.integers(0, 9), st.integers(0, 9), st.text("sé", max_size=3))
def test_a_part_with_a_tail_has_the_key_of_that_string(word, start, end, tail):
    start, end = sorted(min(place, len(word)) for place in (start, end))
    spelt = StringArray.of(["before", word])
    part = spelt.keys_between(spelt.start[1:] + start, spelt.start[1:] + end)
    shift, key = Tails.of([tail])
    assert (part * shift + key).tolist() == [key_of(word[start:end] + tail)]


@given(STRINGS)
def test_the_strings_that_hold_a_character_are_found(strings):
    assert StringArray.of(strings).holding(among("a ")).tolist() == [
        "a" in string or " " in string for string in strings
    ]


# Keys that differ only in their low bits all want one slot: the first, or the last.
KEYS = st.integers(0, 40) | st.integers(2**64 - 40, 2**64 - 1) | st.integers(0, 2**64 - 1)


@given(st.lists(st.lists(KEYS, max_size=60), max_size=4), st.sampled_from([0, 3000]))
def test_an_index_agrees_with_a_dictionary_as_it_grows(batches, filling):
    index, number_of = HashTable(np.zeros(0, np.uint64)), {}
    filler = keys_of(list(map(str, range(filling)))).tolist()
    for keys in [*batches, filler, *batches]:
        array = np.array(keys, np.uint64)
        assert index.find(array).tolist() == [number_of.get(key, ABSENT) for key in keys]
        new = []
        for place, key in enumerate(keys):
            if key not in number_of:
                number_of[key] = len(number_of) + 1
                new.append(place)
        numbers, places = index.number(array)
        assert (numbers.tolist(), places.tolist()) == ([number_of[key] for key in keys], new)


@given(st.lists(st.lists(AWKWARD, min_size=1), min_size=1, max_size=5), st.booleans())
def test_a_large_batch_holds_each_of_its_words_once_and_exactly(sentences, keep_zeros):
    if not keep_zeros:
        sentences = [[word.replace("\0", "a" * 15) for word in each] for each in sentences]
    sentences = [*sentences, list(map(str, range(1200))), *sentences]
    form = Words.of(sentences).form
    assert form.strings() == [word for sentence in sentences for word in sentence]
    assert len(set(form.values)) == len(form.values)


@given(st.lists(st.sampled_from([0, 1, 30_000, 400_000]), max_size=12))
def test_even_batches_take_every_sentence_once(lengths):
    batches = even_batches(np.cumsum([0, *lengths]))
    assert [at for start, end in batches for at in range(start, end)] == list(range(len(lengths)))


@given(STRINGS, st.data())
def test_an_array_of_strings_behaves_as_their_list_does(strings, data):
    which = data.draw(st.permutations(range(len(strings))))[::2]
    others = data.draw(st.lists(AWKWARD, min_size=len(which), max_size=len(which)))
    places = np.array(which, np.intp)
    for sought in [*others, *strings[:2]]:
        assert (sought in StringArray.of(strings)) == (sought in strings)
    assert StringArray.of(strings).strings(places) == [strings[at] for at in which]
    assert keys_of(StringArray.of(strings)).tolist() == list(map(key_of, strings))
    new = dict(zip(which, others, strict=True))
    expected = [new.get(at, string) for at, string in enumerate(strings)]
    assert list(StringArray.of(strings).replaced(places, others)) == expected


@given(st.lists(AWKWARD | st.sampled_from(["---", "\\", "\u2028", "<", "\x7f", "a_b"])))
def test_strings_are_escaped_alike_as_bytes_and_one_by_one(strings):
    column = Column(StringArray.of(strings), np.arange(len(strings)))
    assert escape_fields(column).strings() == list(map(escape_field, strings))
    for escape in (horizontal_tag, xml_text):
        assert escape.column(column).strings() == list(map(escape, strings))
