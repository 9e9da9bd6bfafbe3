"""From a tagged corpus to an ending-based model."""

from functools import cached_property
from pathlib import Path

from agts.formats.tagged.reader import Corpus
from agts.lexicon.guess import DEFAULT
from agts.lexicon.wordlist import Wordlist, format_entry
from agts.model.folder import FORMAT, Folder
from agts.training.counts import Tokens
from agts.training.ending_based.lists import Endings, by_frequency, ending_lists
from agts.training.lemmas.learn import learn_lemmas
from agts.training.lists.wordlists import Lists, ListSources
from agts.training.open_classes import is_shape_key, open_classes
from agts.training.smoothing import smoothed_matrix
from agts.training.train import Plan, lemma_examples, prepare, toml_text

_HEADINGS = {
    "special.txt": "Words kept whole: word TAG:count. @ is under 10% of its uses, % under 1%.",
    "suffixes.txt": "Endings of uncapitalised words. Counts are of uses.",
    "capitals.txt": "Endings of capitalised words. Counts are of uses.",
}


class Counted:
    """A corpus counted once, to give a model for any setting."""

    def __init__(self, corpus: Corpus, plan: Plan) -> None:
        sentences, texts, self.tagset = prepare(corpus, plan)
        tokens = Tokens.of(sentences, self.tagset)
        self.words, self.pairs = tokens.word_counts(), tokens.pair_counts()
        self.ranked = by_frequency(self.words)
        self._extra = Wordlist("extra.txt", texts.get("extra.txt", ""), self.tagset)
        self._extra.check()
        if "lemma-rules.txt" not in texts:
            texts |= learn_lemmas(lemma_examples(sentences))
        counted = {"format": corpus.format, "column": plan.column, "tokens": len(tokens.tag)}
        texts["model.toml"] = toml_text({"format": FORMAT, **plan.about, "corpus": counted})
        # The wider vocabulary would outweigh all the rest, and answer in place of the endings.
        self._texts = {name: text for name, text in texts.items() if name != "wider.txt"}

    @cached_property
    def _shapes(self) -> str:
        """Return shapes.txt, in which a word with an unseen ending may be of any open class."""
        tagset = self.tagset
        lists = Lists.learn(
            self.words, ListSources(tagset, Wordlist("wider.txt", "", tagset), self._extra)
        )
        lines = lists.texts["shapes.txt"].splitlines()
        default = format_entry(DEFAULT, open_classes(lists.words), tagset)
        return "".join(f"{default if line.startswith(DEFAULT) else line}\n" for line in lines)

    def lists(self, endings: Endings) -> dict[str, str]:
        """The files of phase 1."""
        lists = ending_lists(self.words, self.ranked, endings)
        lists["special.txt"] |= {
            key: entry
            for key in self._extra.fields
            if not is_shape_key(key) and (entry := self._extra.get(key))
        }
        texts = {"shapes.txt": self._shapes}
        for name, entries in lists.items():
            lines = (format_entry(key, entry, self.tagset) for key, entry in entries.items())
            texts[name] = "\n".join([f"# {_HEADINGS[name]}", *lines, ""])
        return texts

    def model(self, lists: dict[str, str], smoothing: str | None = None) -> Folder:
        matrix = smoothed_matrix(self.pairs, self.tagset, smoothing)
        return Folder(Path(), self._texts | lists | {"matrix.tsv": matrix})


def train_on_endings(corpus: Corpus, plan: Plan, endings: Endings) -> Folder:
    counted = Counted(corpus, plan)
    return counted.model(counted.lists(endings), plan.smoothing)
