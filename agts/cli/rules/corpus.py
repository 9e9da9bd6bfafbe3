"""How `rules check --gold` and `rules learn` read their corpus."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from agts.arrays.column import Column
from agts.formats.tagged.gold import GoldSentence, words_of
from agts.formats.tagged.reader import READERS
from agts.model.written_tags import WrittenTags
from agts.pipeline.engine import OWN_TAGSET, Engine
from agts.pipeline.given_tags import GivenTags
from agts.tagger import Tagger
from agts.training.gold import read_gold
from agts.training.rules.evidence import Part, parts_of


def add_gold_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the corpus")
    group.add_argument(
        "--corpus-format", choices=sorted(READERS), help="detected when it is not given"
    )
    group.add_argument(
        "--held-out",
        action="store_true",
        help="for the model's own training text: look up each tenth in wordlists counted on the "
        "other nine, so that rules meet unknown words as they do in new text",
    )


def read_parts(paths: Sequence[Path], engine: Engine, args: Namespace) -> list[Part]:
    if args.held_out and (engine.options.wordlists or args.cutoff):
        args.usage_error("--held-out counts its own wordlists; leave out yours, and --cutoff")
    tagset = engine.options.tagset
    gold = read_gold(paths, engine.model, args.corpus_format, output_tagset=tagset)
    if tagset != OWN_TAGSET:
        _put_in_own_tags(gold, engine)
    return parts_of(gold, engine, args.held_out)


def _put_in_own_tags(gold: Sequence[GoldSentence], engine: Engine) -> None:
    """If a corpus is in the output tags, give each word the likeliest tag that is written so."""
    tagset = engine.model.tagset
    tags = Column.of(tag for sentence in gold for tag in sentence.tags)
    meanings = list(map(WrittenTags(tagset, engine.options.tagset).meanings, tags.values))
    if not all(meanings) or all(tag in tagset for tag in tags.values):
        return
    tagger = Tagger(engine.model, replace(engine.options, rules=()))
    given = GivenTags(tagger.engine, words_of(gold), meanings, tags.codes, tagger.decide)
    own = iter(Column(tagset.names, given.own_tag).strings())
    for sentence in gold:
        sentence.tags = list(islice(own, len(sentence.tags)))
