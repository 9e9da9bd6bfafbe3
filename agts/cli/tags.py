"""List a tagset's tags with their glosses and examples, or describe one of them."""

from argparse import ArgumentParser, Namespace

from agts.cli.options import MODEL_HELP
from agts.cli.printing import print_page
from agts.cli.reference import find_tags, show_tag, show_tagset
from agts.core.tagset import Tagset
from agts.explain.page import TerminalPage
from agts.model.folder import read_folder
from agts.model.model import Model
from agts.model.output_tagset import tags_as_written
from agts.pipeline.engine import OWN_TAGSET, output_spellings
from agts.tagger import MODEL_OF_TAGSET


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "tags",
        metavar="TAG",
        nargs="*",
        help="a tag; or a prefix (VB-), a kind (pronoun) or a word of a gloss (genitive)",
    )
    parser.add_argument("--model", metavar="NAME|DIR", help=MODEL_HELP)
    parser.add_argument(
        "--tagset",
        metavar="NAME",
        default=OWN_TAGSET,
        help="which tags to list: c7, c5, penn or upos, each of which chooses its model; "
        f"lob; or {OWN_TAGSET} (default), the model's own",
    )


def run(args: Namespace) -> int:
    model = Model(read_folder(args.model or MODEL_OF_TAGSET.get(args.tagset, "lob")))
    output_spellings(model, args.tagset)
    tagset, page = Tagset(tags_as_written(model.tagset, args.tagset)), TerminalPage.for_output()
    if not args.tags:
        show_tagset(page, [*tagset.tags[1:], tagset.tags[0]])
    for found in [find_tags(tagset, query, args.tagset) for query in args.tags]:
        if len(found) == 1:
            show_tag(page, model, found[0], args.tagset)
        else:
            show_tagset(page, found)
    print_page(page)
    return 0
