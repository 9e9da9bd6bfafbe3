import pickle
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agts.arrays.hash_table import salted_keys
from agts.core.numbering import Numbering
from agts.tokenise import chunk_cache as cache
from agts.tokenise import tokeniser
from agts.tokenise.blanks import blanked
from agts.tokenise.chunk_masks import ChunkMasks, as_they_are
from agts.tokenise.chunk_reader import ChunkReader
from agts.tokenise.chunks import LONGEST_CHUNK, find_chunks
from agts.tokenise.together import can_join, tokenised_together
from agts.tokenise.tokeniser import LONGEST_SENTENCE, Tokeniser

WORDS = "The It we cats Smith Mr. No. etc. U.S. B. 1. 42 don't Ann's boys' cannot said café pre re"
WORDS += " Éz ßσ us"
WORDS += " gone happy lock look dunno Chem."
MARKS = [
    *".,?!-'\"“”‘’()/:$%—…`\xad\u200b\u0301",
    "[3]",
    ":)",
    "🎉",
    "...",
    "a@b.org",
    "www.",
    *[
        "<p>",
        "<br>",
        "</b>",
        "&#39;",
        "&amp;",
        "_",
        "**",
        "##",
        "<3",
        "/usr",
        "²",
        "3,4",
        "a)",
        "TOM:",
        "'d",
        "in'",
        "'s",
    ],
    '<a href="x y">',
    "\x1b[0m",
    *["â€™", "Ã©", "‚Äô", "Ãœ", "â€œ", "\x92", "\ufffd", "\\'", "\\u2019", "<U+00E9>", "-LRB-"],
    *["[t]", "[ed]", "s/he", "n?t", "''", "¬", "\f"],
    *["didn 't", "it' s", " t", "hap- py", "=C3=A9", "<c3><a9>", "_x0041_", "\uf0b7"],
]
SPACES = [" ", " ", " ", "\n", "\r\n", "\r", "\n\n", "\n  ", "-\n", "\nT0001TP3A1972TE\n", "\u2029"]
FRAGMENTS = [*WORDS.split(), *(f"{word} " for word in WORDS.split()), *MARKS, *SPACES * 2]

prose = st.lists(st.sampled_from(FRAGMENTS), max_size=60).map("".join)
any_text = st.lists(prose | st.text(st.characters()), max_size=4).map("".join)
long_prose = st.randoms(use_true_random=True).map(lambda r: "".join(r.choices(FRAGMENTS, k=3000)))
models = st.sampled_from(["lob", "penn", "neutral", "lob with its words"])
layouts = st.sampled_from(["text", "lib", "lines", "tokens"])


def everything(batches):
    rows = []
    for batch in batches:
        spelling, form = batch.spelling.strings(), batch.words.form.strings()
        tokens = list(zip(spelling, form, batch.start.tolist(), batch.end.tolist(), strict=True))
        sentences = [tokens[a:b] for a, b in pairwise(batch.words.token_offsets)]
        facts = batch.number, batch.opens_paragraph, batch.words.is_title
        rows += zip(batch.text_id.strings(), *facts, sentences, strict=True)
    return rows


def in_pieces(tokeniser, blocks, layout, size):
    numbering = Numbering()
    pieces = [pickle.loads(pickle.dumps(p)) for p in tokeniser.cut(blocks, layout, "", size)]
    return [numbering.renumber(tokeniser.tokenise(piece)) for piece in pieces]


@given(any_text, models, layouts)
def test_each_token_is_its_slice_and_nothing_visible_is_lost(tokenisers, text, model, layout):
    conventions = tokenisers[model].conventions
    left = list(text if layout == "tokens" else blanked(text, conventions, may_break=True))
    done = 0
    for *_, sentence in everything(tokenisers[model].batches([text], layout)):
        assert sentence
        for spelling, form, start, end in sentence:
            assert done <= start < end and text[start:end] == spelling and form
            left[start:end] = " " * (end - start)
            done = end
    lost = "".join(left).replace("T0001TP3A1972TE", "") if layout == "lib" else left
    assert all(c.isspace() or unicodedata.category(c) in ("Cc", "Cf") for c in lost)


@settings(max_examples=25)
@given(long_prose, models, layouts, st.integers(1, 500), st.sampled_from([50, 400, 3500]))
def test_chunks_and_pieces_may_end_anywhere(tokenisers, text, model, layout, step, size):
    blocks = [text[at : at + step] for at in range(0, len(text), step)]
    batches = in_pieces(tokenisers[model], blocks, layout, size)
    assert len(batches) > 1
    assert "".join(batch.source for batch in batches) == text
    assert everything(batches) == everything(tokenisers[model].batches([text], layout))


def keys_of_strings(text, _, start, end):
    return salted_keys([text[low:high] for low, high in zip(start, end, strict=True)])


@given(st.lists(st.text("a\0\x7f\x80þÿĀ’語", min_size=1, max_size=18), min_size=1))
def test_keys_tell_words_apart_whatever_text_they_are_in(words):
    def keys(text):
        chunks = find_chunks(text)
        return cache.keys_between(text, chunks.codes, chunks.start, chunks.end).tolist()

    together = keys(" ".join(words))
    assert together == [key for word in words for key in keys(word)]
    assert len(set(together)) == len(set(words))


@settings(max_examples=15)
@given(long_prose, models)
def test_the_shortcuts_agree_with_reading_every_chunk(tokenisers, text, model):
    quick = everything(tokenisers[model].batches([text]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ChunkMasks, "of", lambda self, chunks: as_they_are(chunks))
        patch.setattr(cache, "keys_between", keys_of_strings)
        assert everything(copy(tokenisers[model]).batches([text])) == quick


def assert_the_same_together(tokeniser, texts, layout="text"):
    pieces = [piece for text in texts for piece in tokeniser.cut([text], layout, text[:3])]
    assert all(map(can_join, pieces))
    together = [everything([batch]) for batch in tokenised_together(pieces, tokeniser)]
    assert together == [everything([tokeniser.tokenise(piece)]) for piece in pieces]


@given(st.lists(any_text.filter(bool), min_size=1), models, layouts.filter(lambda x: x != "lib"))
def test_inputs_are_tokenised_alike_together_and_apart(tokenisers, texts, model, layout):
    assert_the_same_together(tokenisers[model], texts, layout)


@pytest.mark.parametrize(
    "texts",
    [
        ("It ends .", ". and goes on"),
        ('"Why?" Ann', "said nothing."),
        ("These:\n1.", "More"),
        ("the com-", "mittee"),
        ("'The", "boys' end"),
        ("One\r", " ", "\u200b", "\ntwo"),
    ],
)
def test_one_input_does_not_bear_on_the_next(tokenisers, texts):
    assert_the_same_together(tokenisers["lob"], texts)


def chunks_of(text):
    spacing = find_chunks(text)
    every = np.arange(len(spacing.start))
    return spacing.spaced(every).strings(every)


@given(any_text)
def test_chunks_are_those_of_split(text):
    assert chunks_of(text) == text.split()


def test_every_space_of_unicode_divides_chunks():
    text = "x".join(map(chr, range(0x3100)))
    assert "".join(chunks_of(text)) == "".join(text.split())


def test_chunks_that_begin_alike_are_told_apart(divide):
    words = ["a" * 15, "a" * 16, "a" * 17, "a" * 16 + "b", "aя", "aю", "a’a", "a\x89a", "a"] * 100
    for _ in range(2):
        assert divide(" ".join(words), layout="tokens").split(" ") == words


@pytest.mark.parametrize("unit", ["word ", "a,b,c ", "go on.Then "])
def test_endless_text_comes_in_bounded_pieces(tokenisers, unit):
    text = unit * 12_000
    batches = in_pieces(tokenisers["penn"], [text], "text", 9000)
    assert len(batches) > 1
    assert everything(batches) == everything(tokenisers["penn"].batches([text]))
    assert max(np.diff(b.words.token_offsets).max() for b in batches) <= LONGEST_SENTENCE


@pytest.mark.parametrize(
    "unit", ["x", "1.", "a-", "a@", "'", "(", ".", "a.B", "n't", "\u0301", "-="]
)
def test_an_endless_chunk_is_divided(tokenisers, unit):
    text = unit * 20_000
    batches = list(tokenisers["penn"].batches([text]))
    assert "".join(word for batch in batches for word in batch.spelling.strings()) == text
    assert max((batch.end - batch.start).max() for batch in batches) <= LONGEST_CHUNK


@pytest.mark.parametrize("layout", ["text", "lib", "lines", "tokens"])
@pytest.mark.parametrize("unit", [" ", "\n", "\t\u200b "])
def test_endless_white_space_comes_in_bounded_pieces(tokenisers, unit, layout):
    penn, gap = tokenisers["penn"], unit * 60_000
    if layout == "tokens":
        gap = gap.replace("\u200b", " ")
    text = f"{gap}It goes{gap}on. And on{gap}"
    batches = in_pieces(penn, [text], layout, 12_000)
    assert max(len(piece.source) for piece in penn.cut([text], layout, "", 12_000)) < 30_000
    assert "".join(batch.source for batch in batches) == text
    assert everything(batches) == everything(penn.batches([text], layout))


def test_the_cache_is_bounded(monkeypatch, divide, tokenisers):
    monkeypatch.setattr(cache, "MOST_CHUNKS", 10)
    small = Tokeniser(tokenisers["penn"].conventions)
    for number in range(50):
        assert divide(f"word{number}, again", small) == f"word{number} , again"
    with small._divided.borrowed() as store:
        assert len(store._chunks) <= 10


def test_the_readings_of_templates_are_bounded(monkeypatch, divide, tokenisers):
    monkeypatch.setattr(cache, "MOST_TEMPLATES", 10)
    small = Tokeniser(tokenisers["penn"].conventions)
    for number in range(1, 50):
        assert divide(f'"x{"7" * number}"', small, forms=True) == f"“ x{'7' * number} ”"
    with small._divided.borrowed() as store, store._readings.borrowed() as readings:
        assert readings.chunks.size <= 10


def test_an_interruption_does_not_spoil_the_cache(monkeypatch, divide, tokenisers):
    def interrupted(self, chunk):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(ChunkReader, "_with_verb", lambda self, chunk, *_: interrupted(self, chunk))
    fresh = tokeniser.Tokeniser(tokenisers["penn"].conventions)
    with pytest.raises(KeyboardInterrupt):
        divide("one, two", fresh)
    assert divide("one, two, three", fresh) == "one , two , three"


def test_a_tokeniser_can_be_pickled_and_shared_between_threads(tokenisers, divide):
    twin = pickle.loads(pickle.dumps(tokenisers["penn"]))
    texts = [" ".join(f"It's w{n}x{m}." for m in range(300)) for n in range(16)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: divide(text, twin), texts)) == list(map(divide, texts))
