"""Every table against the obvious loop, on small corpora that are cut into batches anywhere."""

from collections import Counter
from itertools import pairwise
from math import log, log2, sqrt
from statistics import fmean, pstdev, stdev
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from agts.arrays.column import Column
from agts.core.batch import Batch, Tagged, Words
from agts.searching.matching import QueryMatcher
from agts.searching.parse import parse_query
from agts.searching.selection import Where
from agts.statistics.bundles import numbered_sequences
from agts.statistics.collocation import collocate_table
from agts.statistics.count_tables import count_table
from agts.statistics.options import CollocateOptions, CountOptions
from agts.statistics.profile import mattr, mtld
from agts.statistics.tally import Tally

CLASSES = {"a": "DET", "b": "NOUN", "c": "NOUN", "dd": "VERB", ",": "PUNCT"}
A_RUN = {"x": QueryMatcher(parse_query('"a"%c "b"?'))}
few = settings(max_examples=40, deadline=None)


@st.composite
def corpora(draw):
    """Sentences, each with its text and speaker; and the places where batches begin."""
    words = st.lists(st.sampled_from([*CLASSES, "A"]), min_size=1, max_size=7)
    rows = draw(st.lists(st.tuples(st.integers(0, 3), st.sampled_from("pqr"), words), min_size=1))
    rows.sort(key=lambda row: row[0])
    cuts = draw(st.sets(st.integers(0, len(rows)), max_size=3))
    sentences = [
        SimpleNamespace(text=f"t{text}", who=who, given=own, words=[w.lower() for w in own])
        for text, who, own in rows
    ]
    return sentences, sorted({0, *cuts, len(rows)})


def as_batch(sentences):
    words, tagged = Words.of([each.given for each in sentences]), Tagged()
    places, ids = np.zeros(len(words), int), Column.of(each.text for each in sentences)
    number = np.ones(len(sentences), int)
    tagged.batch = Batch(words, words.form, places, places, "", 0, ids, number, number > 0)
    tagged.batch.sentence_meta = [{"who": each.who} for each in sentences]
    tagged.upos = words.form.map(lambda word: CLASSES[word.lower()])
    return tagged


def rows_of(corpus, options, matchers=None):
    """Return a table's rows, with speaker r left out, and with lots small enough to be many."""
    sentences, cuts = corpus
    task, layout = options.planned(matchers or {}, Where(["who!=r"]))
    tally = Tally()
    with patch("agts.statistics.tally._LOT", 120), patch("agts.statistics.bundles._AT_ONCE", 9):
        tally.add(task.find(as_batch(sentences[a:b]))[1] for a, b in pairwise(cuts))
        if isinstance(options, CollocateOptions):
            return list(collocate_table(tally, task, layout).records())
        return list(count_table(tally, task, layout, print).records())


def kept(corpus, who="pq"):
    return [each for each in corpus[0] if each.who in who]


def by_text(sentences, items=lambda sentence: sentence.words):
    texts = {}
    for each in sentences:
        texts.setdefault(each.text, []).extend(items(each))
    return texts


def hits(words):
    return [
        (at, at + 1 + (words[at + 1 : at + 2] == ["b"])) for at, w in enumerate(words) if w == "a"
    ]


def ranked(texts, min_count=1, min_range=1):
    counts = Counter(item for items in texts.values() for item in items)
    rows = [(item, n, sum(item in each for each in texts.values())) for item, n in counts.items()]
    rows = [row for row in rows if row[1] >= min_count and row[2] >= min_range]
    return sorted(rows, key=lambda row: (-row[1], row[0]))


def near(figure):
    return figure if figure is None else pytest.approx(figure, abs=1e-4)


@few
@given(
    corpora(),
    st.integers(1, 4),
    st.integers(1, 2),
    st.integers(1, 2),
    st.integers(0, 2),
    st.sampled_from([None, 2]),
)
def test_bundles(corpus, n, min_count, min_range, mode, top):
    def bundles(sentence):
        words = [word for word in sentence.words if word != "," or mode < 2]
        runs = zip(*(words[at:] for at in range(n)), strict=False)
        return [" ".join(run) for run in runs if mode or "," not in run]

    options = CountOptions(by=["who"], ngrams=n, min_count=min_count, min_range=min_range, top=top)
    options = options._replace(across_punctuation=mode > 0, no_punctuation=mode == 2)
    assert [tuple(row.values()) for row in rows_of(corpus, options)] == [
        (who, *row)
        for who in "pq"
        for row in ranked(by_text(kept(corpus, who), bundles), min_count, min_range)[:top]
    ]


@few
@given(st.lists(st.sampled_from([0, 1, 2**30]), min_size=5), st.integers(1, 5))
def test_sequences_too_long_for_one_number_are_still_told_apart(items, n):
    runs = list(zip(*(items[at:] for at in range(n)), strict=False))
    number, _ = numbered_sequences(np.array(items), np.arange(len(runs)), n)
    assert number.tolist() == [sorted(set(runs)).index(run) for run in runs]


@few
@given(corpora(), st.sampled_from([None, 1]))
def test_the_forms_of_hits(corpus, top):
    forms = by_text(kept(corpus), lambda s: [" ".join(s.words[a:b]) for a, b in hits(s.words)])
    rows = rows_of(corpus, CountOptions("word", top=top), A_RUN)
    assert [tuple(row.values()) for row in rows] == ranked(forms)[:top]


@few
@given(corpora())
def test_dispersion(corpus):
    texts = by_text(kept(corpus))
    shares = [len(words) / sum(map(len, texts.values())) for words in texts.values()]
    rows = rows_of(corpus, CountOptions("word", dispersion=True))
    assert [tuple(row.values())[:3] for row in rows] == ranked(texts)
    for row in rows:
        uses = [words.count(row["word"]) for words in texts.values()]
        dp = sum(abs(v / sum(uses) - s) for v, s in zip(uses, shares, strict=True)) / 2
        rates = [v / s for v, s in zip(uses, shares, strict=True)]
        others = [None, None]
        if len(uses) > 1:
            others = dp / (1 - min(shares)), 1 - pstdev(rates) / fmean(rates) / sqrt(len(uses) - 1)
        assert list(row.values())[3:] == [near(each) for each in (dp, *others)]


@few
@given(corpora())
def test_the_spread_of_a_groups_rates(corpus):
    rows = rows_of(corpus, CountOptions(by=["who"], per=100, spread=True), A_RUN)
    assert [row["who"] for row in rows] == sorted({each.who for each in kept(corpus)})
    for row in rows:
        texts = by_text(kept(corpus, row["who"])).values()
        rates = [100 * words.count("a") / len(words) for words in texts]
        pooled = 100 * sum(words.count("a") for words in texts) / sum(map(len, texts))
        figures = len(texts), pooled, fmean(rates), stdev(rates) if len(rates) > 1 else None
        assert [row[name] for name in ("texts", "x", "x_mean", "x_sd")] == list(map(near, figures))


@few
@given(corpora(), st.integers(0, 3), st.integers(1, 3), st.booleans(), st.booleans())
def test_collocates(corpus, left, right, only_nouns, no_punctuation):
    def counted(words):
        return [word for word in words if word != "," or not no_punctuation]

    def windows(sentence):
        words = sentence.words
        sides = (words[max(a - left, 0) : a] + words[b : b + right] for a, b in hits(words))
        return counted(word for side in sides for word in side)

    pairs, tokens = (
        by_text(kept(corpus), windows),
        counted(w for s in kept(corpus) for w in s.words),
    )
    places, classes = sum(map(len, pairs.values())), ["noun"] * only_nouns
    options = CollocateOptions(None, None, left, right, classes, no_punctuation=no_punctuation)
    rows = rows_of(corpus, options, {"": A_RUN["x"]})
    wanted = [row for row in ranked(pairs) if CLASSES[row[0]] == "NOUN" or not only_nouns]
    assert sorted((row["word"], row["count"], row["range"]) for row in rows) == sorted(wanted)
    assert rows == sorted(rows, key=lambda row: (-row["logdice"], row["word"]))
    for row in rows:
        count, uses = row["count"], tokens.count(row["word"])
        expected = places * uses / len(tokens)
        assert (row["frequency"], row["expected"]) == (uses, near(expected))
        assert row["logdice"] == near(14 + log2(2 * count / (tokens.count("a") + uses)))
        assert row["mi"] == near(log2(count / expected))
        assert row["t"] == near((count - expected) / sqrt(count))
        cells = [[count, places - count], [uses - count, len(tokens) - places - uses + count]]
        if min(cells[1]) >= 0:
            terms = (
                o * log(o * len(tokens) / sum(line) / (cells[0][at] + cells[1][at]))
                for line in cells
                for at, o in enumerate(line)
                if o
            )
            assert abs(row["log_likelihood"]) == near(2 * sum(terms))


@few
@given(corpora(), st.sampled_from(["uses", "texts"]))
def test_keywords(corpus, rank):
    sides = [by_text(kept(corpus, who)).values() for who in "qp"]
    assume(all(sides))
    rows = rows_of(corpus, CountOptions("word", compare="who=q", rank=rank))
    assert {row["word"] for row in rows} == {w for each in kept(corpus) for w in each.words}
    for row in rows:
        uses = [sum(words.count(row["word"]) for words in side) for side in sides]
        held = [sum(row["word"] in words for words in side) for side in sides]
        assert [row[f"{a}_{b}"] for a in ("count", "range") for b in ("q", "rest")] == uses + held
        sizes = [len(side) if rank == "texts" else sum(map(len, side)) for side in sides]
        found = held if rank == "texts" else uses
        rate = sum(found) / sum(sizes)
        terms = (o * log(o / rate / size) for o, size in zip(found, sizes, strict=True) if o)
        assert row["log_likelihood"] == near(2 * sum(terms))
        assert row["more_in"] == {1: "q", -1: "rest", 0: None}[np.sign(row["log_ratio"])]


@few
@given(corpora())
def test_profiles_and_plots(corpus):
    texts = by_text(kept(corpus))
    profiles, plots = (
        rows_of(corpus, CountOptions(profile=True)),
        rows_of(corpus, CountOptions(plot=True), A_RUN),
    )
    for (text, tokens), profile, plot in zip(texts.items(), profiles, plots, strict=True):
        bars = {at * 50 // len(tokens) for at, word in enumerate(tokens) if word == "a"}
        assert {at for at, bar in enumerate(plot["plot"]) if bar != "·"} == bars
        assert (plot["text"], plot["tokens"], plot["count"]) == (
            text,
            len(tokens),
            tokens.count("a"),
        )
        words = [word for word in tokens if word != ","]
        sentences = sum(each.text == text and set(each.words) != {","} for each in kept(corpus))
        figures = [None] * 3
        if words:
            figures = (
                fmean(map(len, words)),
                len(words) / sentences,
                1 - words.count("a") / len(words),
            )
        assert list(profile.values())[:5] == [text, len(words), *map(near, figures)]


@few
@given(st.lists(st.integers(0, 9), min_size=11, max_size=60), st.integers(1, 11))
def test_mattr_and_mtld(words, window):
    def one_way(words):
        factors, start = 0, 0
        for end in range(1, len(words) + 1):
            ratio = len(set(words[start:end])) / (end - start)
            if ratio <= 0.72:
                factors, start, ratio = factors + 1, end, 1
        return len(words) / (factors + (1 - ratio) / 0.28)

    windows = (words[at : at + window] for at in range(len(words) - window + 1))
    assert mattr(np.array(words), window) == near(fmean(len(set(w)) / window for w in windows))
    assert mtld(np.array(words)) == near((one_way(words) + one_way(words[::-1])) / 2)
