"""Training on Brown's words without their tags, from lexicons pruned in several ways.

python -m benchmarks.untagged [--write] [--part dev|test]
"""

import os
from collections.abc import Sequence

from agts.core.batch import Words, in_batches
from agts.files.datafiles import escape
from agts.formats.tagged.gold import GoldSentence
from agts.formats.tagged.reader import read_corpus
from agts.model.model import Model
from agts.pipeline.engine import Options
from agts.tagger import Tagger
from agts.training.counts import Tokens
from agts.training.evaluation import evaluate
from agts.training.tags import learn_tagset
from agts.training.train import Plan
from agts.training.untagged.hints import HintFile
from agts.training.untagged.lexicon import Dictionary
from agts.training.untagged.train import Untagged, train_untagged
from benchmarks.common import arguments, percent, publish, split, table

LEXICONS = ((False, 0.0), (False, 0.01), (False, 0.05), (False, 0.1), (True, 0.01), (True, 0.1))
"""Whether it covers the words that are scored, and the share under which a tag is dropped."""


def lexicon_text(sentences: Sequence[GoldSentence], least: float) -> str:
    """Words with bare tags in alphabetical order: no marks or counts."""
    tagset = learn_tagset(sentences)
    lines = []
    for word, counts in sorted(Tokens.of(sentences, tagset).word_counts().items()):
        floor = min(least * sum(counts.values()), max(counts.values()))
        tags = sorted(tagset.names[tag] for tag, count in counts.items() if count >= floor)
        lines.append(" ".join([escape(word), *tags]))
    return "\n".join(lines)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--part", choices=("dev", "test"), default="test")
    args = parser.parse_args()
    os.environ["AGTS_CACHE"] = ""  # Each model is used once.
    train, gold = (
        read_corpus([split(args.corpora, "brown", part)]).sentences for part in ("train", args.part)
    )
    text = [Words.of(some) for some in in_batches(sentence.words for sentence in train)]

    rows = []
    for covers, least in LEXICONS:
        lexicon = Dictionary.parse("lexicon", lexicon_text(train + gold * covers, least))
        summaries = []
        for hints in (None, HintFile.read("english")):
            folder = train_untagged(lambda _: text, Untagged(lexicon, hints), Plan())
            summaries.append(evaluate(Tagger(Model(folder), Options()), gold).summary())
        rows.append(
            [
                f"train and {args.part}" if covers else "train",
                f"under {least:.0%}" if least else "none",
                percent(summaries[0]["unknown_tokens"] / summaries[0]["tokens"], 1),
                *(percent(summary["accuracy"]) for summary in summaries),
            ]
        )
    headings = ["Lexicon from", "Tags dropped", "Unknown words", "No hints", "`--hints english`"]
    text_of_table = table(headings, rows, labels=2)
    publish("docs/accuracy.md", "untagged", text_of_table, args.write and args.part == "test")


if __name__ == "__main__":
    main()
