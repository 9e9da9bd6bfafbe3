"""Reading a tagged corpus the way that a model's training corpus was read."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from pathlib import Path

from agts.core.tagset import NO_TAG
from agts.corpus.as_gold import read_tagged
from agts.corpus.first_reading import recover
from agts.errors import AgtsError, error_at
from agts.formats.tagged.gold import GoldSentence
from agts.formats.tagged.reader import Corpus, as_first_read, require_column, warn
from agts.formats.tagged.spacing import with_faced_quotes
from agts.formats.tagged.strays import without_strays
from agts.model.folder import CONVERSION
from agts.model.model import Model
from agts.model.written_tags import LEAST_FIT, WrittenTags, best_fit
from agts.pipeline.engine import OWN_TAGSET, Options
from agts.tagger import Tagger
from agts.training.counts import check_tags, gold_tags
from agts.training.edited import in_own_tags
from agts.training.tag_mapping.conversion import Conversion

# A published corpus may have a few tags that its training part lacks. They count as errors.
_PUBLISHED_FORMATS = ("brown", "conllu")
_MOST_FOREIGN = 0.05


def read_gold(
    paths: Sequence[Path],
    model: Model,
    corpus_format: str | None = None,
    column: str | None = None,
    encoding: str | None = None,
    output_tagset: str = OWN_TAGSET,
    is_for_scoring: bool = False,
    only_checked: bool = False,
) -> list[GoldSentence]:
    """The model's conversion is applied if the corpus is in the format that it was made for.

    The column is by default the one that the model learned. Any other is read as it stands,
    and so is a corpus that is written in `output_tagset` and not in the model's own tags.

    Sentences with a stray token are left out, unless the corpus `is_for_scoring`. Then they stay,
    and another tagger's ditto tags and pairs of tags stand as they are written.
    Of a corpus file, `only_checked` takes the texts that have decisions.
    """
    folder = model.folder
    learned = folder.setting("corpus", "column", "xpos")
    corpus = read_tagged(paths, corpus_format, column or learned, encoding, only_checked)
    if not is_for_scoring:
        corpus = corpus._replace(sentences=without_strays(corpus.sentences, warn))
    if column == "upos" != learned:
        require_column(corpus, column)
        return _recovered(as_first_read(corpus), model, column)
    own, other = WrittenTags(model.tagset), WrittenTags(model.tagset, output_tagset)
    if _is_written_in(corpus.sentences, other) and (
        not _is_written_in(corpus.sentences, own)
        or (is_for_scoring and _is_from_claws(corpus, model, output_tagset))
    ):
        if is_for_scoring and _is_written_in(corpus.sentences, own):
            _warn_of_slip(corpus.sentences, model)
        return _recovered(as_first_read(corpus), model, output_tagset)
    by_format = groupby(corpus.sentences, lambda sentence: corpus.formats[sentence.path])
    gold = [
        each
        for name, some in by_format
        for each in with_faced_quotes(_for_model(list(some), name, model), name)
    ]
    if not gold:
        raise error_at(folder.path_of(CONVERSION), None, "drops all of this corpus; give more text")
    return _recovered(gold, model, OWN_TAGSET)


def _warn_of_slip(sentences: Sequence[GoldSentence], model: Model) -> None:
    """Name the first tag that the model lacks, or ditto tag that is outside a whole unit."""
    without_pairs = [each for each in sentences if not any("-" in tag[1:] for tag in each.tags)]
    try:
        check_tags(in_own_tags(without_pairs, model), model.tagset)
    except AgtsError as slip:
        warn(f"{slip} (such a tag is scored as it stands)")


def _is_from_claws(corpus: Corpus, model: Model, output_tagset: str) -> bool:
    """Whether C7 is wanted, of a corpus that CLAWS may have tagged and agts has not."""
    wants_c7 = "c7" in model.tagset.output_tagsets and output_tagset in ("c7", OWN_TAGSET)
    is_ours = any("by" in sentence.fields for sentence in corpus.sentences)
    return wants_c7 and not is_ours and set(corpus.formats.values()).isdisjoint(_PUBLISHED_FORMATS)


def _is_written_in(sentences: Sequence[GoldSentence], tags: WrittenTags) -> bool:
    uses = Counter(tag for sentence in sentences for tag in sentence.tags if tag != NO_TAG)
    foreign = sum(count for tag, count in uses.items() if not tags.meanings(tag))
    return foreign <= _MOST_FOREIGN * uses.total()


def _recovered(sentences: list[GoldSentence], model: Model, tagset: str) -> list[GoldSentence]:
    tagger = cache(lambda: Tagger(model, Options(tagset=tagset)))
    recover(sentences, model.conventions, lambda batch: tagger().analyse(batch))
    return sentences


def _refuse_another_models_tags(sentences: Sequence[GoldSentence], model: Model) -> None:
    """Name the options that suit a corpus, if it has the tags of some other shipped model."""
    fit = best_fit(Counter(tag for sentence in sentences for tag in sentence.tags), model.tagset)
    if fit and fit.model:
        tagset = f" --tagset {fit.spelling}" * (fit.spelling in fit.tagset.output_tagsets)
        problem = f"has tags that are not this model's; give --model {fit.model}{tagset}"
        raise error_at(sentences[0].path, None, problem)


def _for_model(
    sentences: list[GoldSentence], corpus_format: str, model: Model
) -> list[GoldSentence]:
    folder = model.folder
    made_for = folder.setting("corpus", "format", "")
    # A lexicon's tags may be those of any published corpus.
    converted = _PUBLISHED_FORMATS if made_for == "lexicon" else (made_for,)
    if CONVERSION in folder.texts and corpus_format in converted:
        conversion = Conversion(folder.text(CONVERSION), str(folder.path_of(CONVERSION)))
        # The model's own CoNLL-U output is in the same format as the treebank that it learned.
        if not (conversion.needs_tree and _is_written_in(sentences, WrittenTags(model.tagset))):
            sentences = conversion.apply(sentences)
    if not sentences:
        return []
    sentences = in_own_tags(sentences, model)
    foreign = gold_tags(sentences, model.tagset) < 0
    foreign &= [tag != NO_TAG for sentence in sentences for tag in sentence.tags]
    if corpus_format not in _PUBLISHED_FORMATS:
        if foreign.mean() > 1 - LEAST_FIT:
            _refuse_another_models_tags(sentences, model)
        check_tags(sentences, model.tagset)
    elif foreign.mean() > _MOST_FOREIGN and foreign.sum() > 2:
        first = next(s for s in sentences if not all(tag in model.tagset for tag in s.tags))
        tag = next(tag for tag in first.tags if tag not in model.tagset)
        line = f":{first.lines[first.tags.index(tag)]}" if first.lines else ""
        raise AgtsError(
            f"{first.path}{line}: {tag} is not a tag of this model, nor are those of "
            f"{foreign.mean():.0%} of the words; choose a --model with this corpus's tags"
        )
    return sentences
