"""From a lexicon and raw text to the files of a model."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryFile

import numpy as np

from agts.arrays.groups import Floats
from agts.core.batch import Words
from agts.core.entry import LEAST_SHARE, Entry
from agts.core.spelling import plain
from agts.core.tagset import Tagset
from agts.errors import AgtsError, error_at
from agts.lexicon.casing import Casing, find_casing
from agts.lexicon.guess import DEFAULT
from agts.lexicon.lookup import Lexicon
from agts.lexicon.shapes import is_punctuation
from agts.lexicon.word_table import WordTable
from agts.lexicon.wordlist import Wordlist, format_entry
from agts.model.folder import CONVERSION, FORMAT, Folder
from agts.scoring.matrix import matrix_text
from agts.tokenise.conventions import Conventions
from agts.tokenise.tokeniser import Tokeniser
from agts.training.lists.wordlists import Lists, ListSources, UnwrittenList, entries_text
from agts.training.open_classes import is_shape_key, open_classes
from agts.training.train import Plan, toml_text
from agts.training.untagged.baum_welch import ExpectedCounts, Parameters, expected_counts
from agts.training.untagged.conventions import conventions_of
from agts.training.untagged.hints import Biases, HintFile
from agts.training.untagged.lexicon import Dictionary
from agts.training.untagged.spool import BatchSpool
from agts.training.untagged.symbols import DISFAVOURED, Symbols

ITERATIONS = 8
WHOLE_WORDS = 1000

_MOST_MARKS = 1000
# A pair expected less often than this counts as unseen, and so keeps the matrix's small value.
_LEAST_PAIR_COUNT = 0.1


@dataclass(frozen=True)
class Untagged:
    lexicon: Dictionary
    hints: HintFile | None = None
    iterations: int = ITERATIONS
    whole_words: int = WHOLE_WORDS


def train_untagged(
    read: Callable[[Tokeniser], Iterable[Words]],
    untagged: Untagged,
    plan: Plan,
    tell: Callable[[str], None] = lambda message: None,
) -> Folder:
    """`read` gives the text as a tokeniser divides it. `tell` gets warnings and likelihoods."""
    lexicon, texts = untagged.lexicon.copy(), dict(plan.written)
    if plan.conversion:
        lexicon.convert(plan.conversion)
        texts[CONVERSION] = plan.conversion.text
    if not lexicon.words():
        raise error_at(lexicon.path, None, "has no words; give each a line, as in `fly NN VB`")
    if "tagset.tsv" in texts:
        tagset = Tagset.parse(texts["tagset.tsv"], Path("tagset.tsv"))
        lexicon.check_tags(tagset)
        lexicon.fill_in(Wordlist("extra.txt", texts.get("extra.txt", ""), tagset), tagset)
    if "tokeniser.toml" not in texts:
        texts["tokeniser.toml"] = conventions_of(lexicon.words())
    conventions = Conventions.parse(texts["tokeniser.toml"], "tokeniser.toml")

    with TemporaryFile() as words_file, TemporaryFile() as symbols_file:
        text, as_symbols = BatchSpool(words_file), BatchSpool(symbols_file)
        batches = read(Tokeniser(conventions, lexicon.shares))
        uses = _survey(batches, lexicon, text, "tagset.tsv" not in texts, tell)
        if "tagset.tsv" not in texts:
            tagset = lexicon.tagset(uses)
            texts["tagset.tsv"] = tagset.text()
        biases = Biases(untagged.hints, tagset, tell)
        entries = lexicon.entries(tagset)
        wider = Wordlist("wider.txt", texts.get("wider.txt", ""), tagset)
        guesser = _lists(entries, uses, wider, tagset).counted
        listed = {word: entries[word] for word in lexicon.words()}
        word_table = WordTable(Lexicon(replace(guesser, special=UnwrittenList(listed))))
        common = sorted(uses, key=lambda word: (-uses[word], word))[: untagged.whole_words]
        symbols = Symbols(word_table, listed, set(common))
        for words in text:
            as_symbols.add(symbols.read(words))
        counts, likelihoods = _iterate(as_symbols, symbols, biases, untagged.iterations, tell)

    trained = _trained_entries(listed, uses, symbols, biases, counts.cells)
    texts |= _lists(entries | trained, uses, wider, tagset).texts
    texts["special.txt"] = entries_text("special.txt", trained, tagset)
    pairs = np.where(counts.pairs < _LEAST_PAIR_COUNT, 0, counts.pairs).round(2)
    texts["matrix.tsv"] = matrix_text(pairs if pairs.any() else counts.pairs, tagset)
    column = "upos" if lexicon.has_ud_tags() else plan.column
    settings = {
        "format": FORMAT,
        **plan.about,
        "corpus": {"format": "lexicon", "column": column, "tokens": text.tokens},
        "untagged": {"symbols": len(symbols.number), "log_likelihood_per_token": likelihoods},
    }
    return Folder(Path(), texts | {"model.toml": toml_text(settings)})


def _survey(
    batches: Iterable[Words],
    lexicon: Dictionary,
    text: BatchSpool,
    may_add_tags: bool,
    tell: Callable[[str], None],
) -> Counter[str]:
    """Keeps the text, gives its punctuation tags if need be, and counts each listed word's uses."""
    uses: Counter[str] = Counter()
    marks: Counter[str] = Counter()
    numbers = 0
    for words in batches:
        text.add(words)
        is_recased = find_casing(words)[0] != Casing.NORMAL
        keys, counts = np.unique_counts(2 * words.form.codes + is_recased)
        for key, count in zip(keys.tolist(), counts.tolist(), strict=True):
            form = words.form.values[key // 2]
            word = plain(form)
            word = word.lower() if key % 2 and word.lower() in lexicon.shares else word
            if word in lexicon.shares:
                uses[word] += count
            elif is_punctuation(word) and (form in marks or len(marks) < _MOST_MARKS):
                marks[form] += count
            numbers += count * word.isdigit()
    if not text.tokens:
        raise AgtsError("the text has no words to learn from; check the paths after --untagged")
    if (share := (uses.total() + marks.total()) / text.tokens) < 0.5:
        remedy = "check that the text is untagged, and in the lexicon's language"
        tell(f"{lexicon.path}: lists only {share:.0%} of the text's tokens; {remedy}")
    if marks and may_add_tags and not lexicon.has_punctuation():
        lexicon.add_punctuation(marks)
        for form, count in marks.items():
            uses[plain(form)] += count * (plain(form) in lexicon.shares)
        tell(f"{lexicon.path}: lists no punctuation, so tags for it are added")
    if lexicon.has_ud_tags() and may_add_tags and not lexicon.has_numbers():
        lexicon.shares["<number>"] = {"NUM": 1.0}
    if numbers and not lexicon.has_numbers():
        remedy = "to tag them as numbers, add a line like `<number> CD`"
        tell(f"{lexicon.path}: lists no numerals, so they may take any open class; {remedy}")
    return +uses


def _lists(
    entries: Mapping[str, Entry], uses: Counter[str], wider: Wordlist, tagset: Tagset
) -> Lists:
    """The lists for unknown words, drawn from the listed words that the text uses seldom."""
    words = {word: entry for word, entry in entries.items() if not is_shape_key(word)}
    shapes = {DEFAULT: open_classes(words)} | {k: entries[k] for k in entries if is_shape_key(k)}
    extra = "\n".join(format_entry(key, entry, tagset) for key, entry in shapes.items())
    counts = {
        word: {tag: share * (uses[word] or 1) for tag, share in entry.shares.items()}
        for word, entry in words.items()
    }
    return Lists.learn(counts, ListSources(tagset, wider, Wordlist("extra.txt", extra, tagset)))


def _iterate(
    text: BatchSpool, symbols: Symbols, biases: Biases, iterations: int, tell: Callable[[str], None]
) -> tuple[ExpectedCounts, list[float]]:
    """The last iteration's counts, and each one's log likelihood per token."""
    cells, by_cell = symbols.cells(), symbols.starting_counts(biases)
    # At first any tag follows any other in proportion to its uses, but for the hints.
    of_tag = np.bincount(cells.tag, by_cell, len(biases.transitions)).astype(np.float64)
    of_tag[0] = text.sentences
    pairs: Floats = of_tag * np.where(biases.transitions, 1, DISFAVOURED)
    likelihoods = []
    for iteration in range(1, iterations + 1):
        counts = expected_counts(text, cells, Parameters.likeliest(pairs, by_cell, cells))
        pairs, by_cell = counts.pairs, counts.cells
        likelihoods.append(round(counts.log_likelihood / text.tokens, 6))
        tell(f"iteration {iteration}: log likelihood {likelihoods[-1]:.6f} per token")
    return counts, likelihoods


def _trained_entries(
    listed: Mapping[str, Entry],
    uses: Counter[str],
    symbols: Symbols,
    biases: Biases,
    by_cell: Floats,
) -> dict[str, Entry]:
    """Each word takes its symbol's shares, and keeps every tag that the lexicon gave it."""
    first, counts = symbols.cells().first.tolist(), by_cell.tolist()
    shares_of = {}
    for symbol in set(map(symbols.of_entry, listed)):
        number = symbols.number.get(symbol)
        # The start counts as one use, which is all that a class absent from the text has.
        weights = np.array(symbol.start(biases))
        weights += 0 if number is None else counts[first[number] : first[number + 1]]
        weights = np.maximum(weights / weights.sum(), LEAST_SHARE)
        tags = [tag for tag, _ in symbol.tags]
        shares_of[symbol] = Entry.of(dict(zip(tags, weights.tolist(), strict=True))).shares
    return {w: Entry(shares_of[symbols.of_entry(w)], uses[w] + 1) for w in sorted(listed)}
