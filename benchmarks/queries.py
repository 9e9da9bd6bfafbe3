"""Precision and recall of the named queries, judged by the dependencies of EWT and GUM.

Each sentence is tokenised and tagged from its raw text. The treebank gives one key word for each
use of a construction, such as a passive's participle. A hit is right if it holds a key word, and
it accounts for only one. With --errors NAME, the wrong hits and missed uses of a query are listed.
"""

import gzip
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import agts
from agts.model.folder import SHIPPED as MODELS
from agts.searching.named import SHIPPED
from benchmarks.common import arguments, percent, publish, split, table


@dataclass
class Word:
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    deprel: str
    start: int
    head: "Word" = field(init=False, repr=False)
    children: list["Word"] = field(default_factory=list, repr=False)

    def has(self, deprel: str, lemma: str | None = None) -> bool:
        """Say whether it has a dependent of this relation, and perhaps of this lemma."""
        return any(each.deprel == deprel and lemma in (None, each.lemma) for each in self.children)


def _is_auxiliary(word: Word, lemma: str) -> bool:
    return word.deprel == "aux" and word.lemma == lemma and word.head.deprel != "reparandum"


def _is_mark(word: Word, *lemmas: str) -> bool:
    return word.deprel == "mark" and word.lemma in lemmas


def _is_passive(word: Word) -> bool:
    """Say whether a verb has a passive auxiliary, or shares that of the verb it is joined to."""
    is_joined = word.deprel == "conj" and word.xpos == "VBN" and not word.has("aux")
    return word.has("aux:pass") or (is_joined and word.head.has("aux:pass"))


def _is_relative(word: Word) -> bool:
    return "PronType=Rel" in word.feats and word.lemma in ("which", "who", "whom", "whose")


JUDGES: dict[str, Callable[[Word], bool]] = {
    "past_tense": lambda word: "Tense=Past" in word.feats and "VerbForm=Fin" in word.feats,
    "perfect": lambda word: _is_auxiliary(word, "have"),
    "progressive": lambda word: _is_auxiliary(word, "be"),
    "passive": _is_passive,
    "by_passive": lambda word: _is_passive(word) and word.has("obl:agent"),
    "modal": lambda word: word.xpos == "MD",
    "phrasal_verb": lambda word: word.deprel == "compound:prt",
    "to_infinitive": lambda word: _is_mark(word, "to") and word.upos == "PART",
    "existential_there": lambda word: word.deprel == "expl" and word.lemma == "there",
    "that_clause": lambda word: _is_mark(word, "that"),
    "wh_relative": _is_relative,
    "conditional": lambda word: _is_mark(word, "if", "unless") and word.head.deprel == "advcl",
    "causal": lambda word: _is_mark(word, "because", "cause"),
    "concessive": lambda word: _is_mark(word, "although", "though", "whereas"),
    "attributive_adjective": lambda word: (
        word.deprel == "amod" and word.upos == "ADJ" and word.start < word.head.start
    ),
    "preposition": lambda word: word.upos == "ADP" and word.deprel != "compound:prt",
}
"""For each query that a treebank can judge: whether a word is the key word of a use."""


def read_treebank(paths: Sequence[Path]) -> tuple[str, list[Word]]:
    """Return the text, a sentence a line, and its words with their places in it."""
    text, words = "", []
    for path in paths:
        for block in gzip.decompress(path.read_bytes()).decode().strip().split("\n\n"):
            line = block.partition("# text = ")[2].partition("\n")[0]
            words += _words(block, line, len(text))
            text += line + "\n"
    return text, words


def _words(block: str, line: str, offset: int) -> list[Word]:
    rows = [row.split("\t") for row in block.split("\n") if row.partition("\t")[0].isdigit()]
    words, at = [], 0
    for _, form, lemma, upos, xpos, feats, _, deprel, *_ in rows:
        start = max(line.find(form, at, at + len(form) + 3), at)
        words.append(Word(form, lemma, upos, xpos, feats, deprel, offset + start))
        at = start + len(form)
    for word, row in zip(words, rows, strict=True):
        word.head = words[int(row[6]) - 1] if row[6] != "0" else word
        if word.head is not word:
            word.head.children.append(word)
    return words


def outcomes(
    name: str, tagger: agts.Tagger, text: str, words: list[Word]
) -> Iterator[tuple[str, int]]:
    """Yield `right` or `wrong` for each hit and `missed` for each other use, with its offset."""
    keys = {word.start for word in words if JUDGES[name](word)}
    for hit in agts.search(name, queries=SHIPPED, texts=text, input_format="lines", tagger=tagger):
        held = keys.intersection(range(hit["start"], hit["end"]))
        keys -= {min(held)} if held else set()
        yield "right" if held else "wrong", hit["start"]
    yield from (("missed", start) for start in sorted(keys))


def scores(found: Counter[str]) -> tuple[float, float]:
    """Return precision and recall."""
    right = found["right"]
    return right / max(right + found["wrong"], 1), right / max(right + found["missed"], 1)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    parser.add_argument("--models", nargs="+", default=MODELS)
    parser.add_argument("--errors", nargs="+", choices=JUDGES, default=(), metavar="NAME")
    args = parser.parse_args()
    text, words = read_treebank([split(args.corpora, name, args.part) for name in ("ewt", "gum")])
    taggers = [agts.load(model) for model in args.models]
    rows = []
    for name, judge in JUDGES.items():
        row = [f"`{name}`", f"{sum(map(judge, words)):,}"]
        for tagger in taggers:
            found = list(outcomes(name, tagger, text, words))
            row.append(" / ".join(percent(x, 0) for x in scores(Counter(o for o, _ in found))))
            for outcome, at in found if name in args.errors else ():
                if outcome != "right":
                    print(name, outcome, repr(f"{text[max(at - 35, 0) : at]}>{text[at : at + 40]}"))
        rows.append(row)
    headings = ["Query", "Uses", *(f"`{model}`" for model in args.models)]
    publish("docs/accuracy.md", "queries", table(headings, rows), args.write)


if __name__ == "__main__":
    main()
