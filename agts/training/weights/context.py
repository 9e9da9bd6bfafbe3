"""Learning the context weights: a linear-chain CRF over the candidates, with the matrix fixed."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from agts.arrays.groups import Floats
from agts.arrays.npz import Arrays
from agts.core.batch import Words
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.lexicon.word_table import WordTable
from agts.scoring.context import CONTEXT_FEATURES, OF_WORD, context_features
from agts.scoring.feature_templates import Templates
from agts.scoring.scorers import Scorer
from agts.scoring.trellis import Trellis
from agts.scoring.viterbi import Scores, forward_backward
from agts.training.taught import TaughtSentence, targets
from agts.training.weights.adagrad import Examples, Learner, Schedule, shuffled_batches
from agts.training.weights.rewording import cut_short, with_noun_subjects, with_other_casings

POWER = 0.5
"""The matrix and the `hmm` weights are raised to this in training, to leave the clues more say.
The learned factors are then raised to its inverse, which gives the same winner."""

RECIPE = Schedule(bits=22, epochs=5, rate=0.07, dropout=0.2, unit=1 / 64)
TAUGHT_RECIPE = Schedule(bits=23, epochs=3, rate=0.06, dropout=0.1, unit=1 / 32, least_steps=2.5)
"""For text that is mostly a teacher's, of which there are millions of words."""
# The right tag is learned until it leads by this much, in nats, and not only until it leads.
_MARGIN = 1.0
_SHORT, _SHORT_REPEATS = 6, 2

# Sixteen stretches, each with about as many clues as another.
TEMPLATES = Templates.parse(
    """
    word; shape casing; ending2; ending3; ending4; beginning3; common frequency; candidates
    wider frequency; stem frequency; other_case shape casing; wider shape casing
    beginning1 casing frequency; casing word
    | word-1; word+1; ending1 likeliest-1; ending3-1; ending3+1
    | word-2; word+2; last_word casing shape; shape-1 shape shape+1; shape shape+1 casing
    | word-1 word | word word+1 | word-2 word-1 | word+1 word+2 | word-1 word+1 | verb_before word
    | word common-1; word common+1; common-1 common; common common+1
    | word-1 common; common word+1; common-1 common+1
    | likeliest-1 word likeliest+1; word likeliest+2; common-2 common-1; common+1 common+2
    | word likeliest+1 likeliest+2; likeliest-2 likeliest-1 common; common likeliest+1 likeliest+2
    | likeliest-3 likeliest-2 likeliest-1; likeliest+1 likeliest+2 likeliest+3
    verb_tag_before common likeliest-1; verb_tag_after common likeliest+1
    verb_tag_before verb_tag_after common
    | verb_before common; phrase_before common; phrase_tag_before common likeliest+1
    | first_word last_word common; verb_before last_word common
    phrase_tag_before phrase_tag_after common
    """,
    CONTEXT_FEATURES,
    OF_WORD,
)


def context_examples(
    sentences: Sequence[GoldSentence], word_table: WordTable, hmm: Scorer, seed: int, bits: int
) -> Iterator[Examples]:
    """No rule is applied, so that the weights suit any set of rules."""
    tagset = word_table.lexicon.guesser.tagset
    shown = [*with_other_casings(sentences, seed), *_everyday(sentences, tagset, seed)]
    for some in shuffled_batches(shown, seed):
        lattice = word_table.lattice(Words.of([sentence.words for sentence in some]))
        trellis = Trellis.of(lattice)
        slots = lattice.slot[trellis.token]
        is_right = targets(some, tagset, trellis.token[trellis.word], trellis.tag)
        yield Examples(
            hashes=TEMPLATES.hashes(context_features(lattice), slots, bits),
            first=trellis.node_offsets,
            code=trellis.tag.astype(np.uint32),
            is_right=is_right,
            probabilities=_marginals(trellis, hmm.scores(lattice, trellis), is_right),
        )


def _everyday(sentences: Sequence[GoldSentence], tagset: Tagset, seed: int) -> list[GoldSentence]:
    """Return the taught sentences that are short or are questions, and more made from others."""
    taught = [sentence for sentence in sentences if isinstance(sentence, TaughtSentence)]
    short = [each for each in taught if len(each.words) <= _SHORT * (1 + (each.words[-1] == "?"))]
    reworded = with_noun_subjects(taught, tagset, seed)
    return [*[*short, *cut_short(taught, tagset)] * _SHORT_REPEATS, *reworded]


def learned_arrays(learner: Learner, tagset: Tagset) -> Arrays:
    return learner.weights(TEMPLATES, tagset.names, 1 / POWER).arrays("context")


def _marginals(trellis: Trellis, hmm: Scores, is_right: Floats) -> Callable[[Floats], Floats]:
    fixed = hmm.weight - is_right * _MARGIN / POWER

    def marginals(learned: Floats) -> Floats:
        return forward_backward(trellis, Scores(hmm.matrix, fixed + learned / POWER), POWER).node

    return marginals
