"""The rate of each way to tag many short texts in Python, against the same words in one string.

The texts are the test sentences of EWT and GUM, reused in pairs. Each way has a fresh tagger for
each turn, and its least CPU time counts.
"""

import time
from collections.abc import Callable

import agts
from agts.formats.tagged.reader import read_corpus
from benchmarks.common import arguments, publish, split, table

_ONE_IN = 10
"""A call for each text is so slow that only this share of the texts is timed."""

WAYS: dict[str, Callable[[agts.Tagger, list[str]], object]] = {
    "`tag`, of all in one string": lambda tagger, texts: tagger.tag("\n\n".join(texts)),
    "`tag_many`": lambda tagger, texts: list(tagger.tag_many(texts)),
    "`agts.table`, with every field": lambda tagger, texts: agts.table(texts=texts, tagger=tagger),
    "`tag`, of each": lambda tagger, texts: list(map(tagger.tag, texts)),
}


def rate(way: str, texts: list[str]) -> float:
    """Return the texts that one run gets through in a CPU second."""
    tagger = agts.load()
    WAYS[way](tagger, ["This fills the caches of the model."] * 2)
    some = texts[::_ONE_IN] if way.endswith("each") else texts
    start = time.process_time()
    WAYS[way](tagger, some)
    return len(some) / (time.process_time() - start)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--texts", type=int, default=20_000)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    files = [split(args.corpora, corpus, "test") for corpus in ("ewt", "gum")]
    sentences = [" ".join(each.words) for each in read_corpus(files).sentences]
    texts = [
        f"{sentences[at % len(sentences)]} {sentences[at * 7 % len(sentences)]}"
        for at in range(args.texts)
    ]
    rounds = [[rate(way, texts) for way in WAYS] for _ in range(args.repeats)]
    best = [max(runs) for runs in zip(*rounds, strict=True)]
    rows = [
        [way, f"{round(each, -1):,.0f}", f"{each / best[0]:.2f}"]
        for way, each in zip(WAYS, best, strict=True)
    ]
    headings = ["Way", "Texts a second", "Against one string"]
    publish("docs/speed.md", "many", table(headings, rows), args.write)


if __name__ == "__main__":
    main()
