"""How often a word is offered a closed-class tag without evidence: `python -m benchmarks.offers`.

An offer counts if the word is mostly of an open class, and the gold training text never gives it
that tag. `--before DIR` adds the figures of an earlier release, whose wordlists/ is DIR.
"""

from pathlib import Path

import numpy as np

import agts
from agts.core.spelling import fold
from agts.formats.tagged.gold import words_of
from agts.lexicon.wordlist import Wordlist
from agts.model.folder import SHIPPED
from agts.training.gold import read_gold
from agts.training.lists.closed_classes import GoldUses, closed_tags, gold_uses
from benchmarks.common import arguments, publish, split, table


def listed_offers(tagger: agts.Tagger, gold: GoldUses) -> int:
    """Count the entries of special.txt that make such an offer."""
    tagset, closed = tagger.tagset, closed_tags(tagger.tagset)
    special = Wordlist("special.txt", tagger.model.folder.text("special.txt"), tagset)
    entries = ((word, special.get(word)) for word in special.fields if any(map(str.isalpha, word)))
    return sum(
        any(not gold[fold(word), tagset.names[tag]] for tag in closed.intersection(entry.shares))
        for word, entry in entries
        if entry and entry.likeliest not in closed
    )


def offers_in_text(tagger: agts.Tagger, gold: GoldUses, paths: list[Path]) -> str:
    """Return how many tokens in 10,000 get such an offer."""
    words = words_of(read_gold(paths, tagger.model))
    lattice, forms, names = tagger.decide(words).lattice, words.form.strings(), tagger.tagset.names
    is_closed = np.isin(lattice.tag, list(closed_tags(tagger.tagset)))
    is_open = np.bincount(lattice.token, lattice.share * is_closed) < 0.5
    offers = is_closed & is_open[lattice.token]
    tokens = {
        token
        for token, tag in zip(lattice.token[offers], lattice.tag[offers], strict=True)
        if any(map(str.isalpha, forms[token])) and not gold[fold(forms[token]), names[tag]]
    }
    return f"{10_000 * len(tokens) / len(forms):.0f}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--before", type=Path, metavar="DIR")
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    args = parser.parse_args()
    rows = []
    for model in SHIPPED:
        corpora = ["brown"] if model == "lob" else ["ewt", "gum"]
        taggers = [agts.load(each) for each in [args.before and args.before / model, model] if each]
        train = [split(args.corpora, each, "train") for each in corpora]
        gold = gold_uses(read_gold(train, taggers[-1].model))
        paths = [split(args.corpora, each, args.split) for each in corpora]
        listed = (f"{listed_offers(each, gold):,}" for each in taggers)
        rows.append(
            (f"`{model}`", *listed, *(offers_in_text(each, gold, paths) for each in taggers))
        )
    releases = [", before", ", now"] if args.before else [""]
    headings = [each + when for each in ("Listed words", "Tokens in 10,000") for when in releases]
    publish("docs/accuracy.md", "offers", table(("Model", *headings), rows), args.write)


if __name__ == "__main__":
    main()
