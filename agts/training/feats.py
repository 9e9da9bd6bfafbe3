"""Learning feats.txt, for a finished model, from treebanks that have UD features.

The model tags the treebank's words, so its tagset need not be the treebank's. Then, for each tag,
the line that mends the most tokens is added, again and again, as in Brill's learner.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from agts.annotate.feats import LIKE, TREEBANKS
from agts.annotate.feats_clues import CLUES, clues_of
from agts.arrays.column import Column
from agts.arrays.groups import Bools, Ints
from agts.core.batch import Words, in_batches
from agts.core.tagset import Tag
from agts.files.datafiles import escape
from agts.formats.tagged.gold import GoldSentence
from agts.model.folder import FEATS, Folder
from agts.model.model import Model
from agts.pipeline.engine import Options
from agts.tagger import Tagger

_TEMPLATES = """
    upos; word; word upos; ending; ending upos; shape; word shape
    word previous; word previous_tag; word next; word next_tag; word previous_tag next_tag
    word left_tag; word right_tag; word last; word left_tag last; word verb
    previous; previous_tag; left; left_tag; left_tag upos; left_tag last
    left far_left_tag; left_tag far_left_tag; right; right_tag; left_tag right; left_tag right_tag
    verb; verb_tag; verb left_tag; verb_tag left_tag
    subject; word subject; subject left_tag; subject noun; subject verb_tag left_tag
    left noun; left_tag noun; left next_noun; word left_tag next_noun
"""
"""The sets of clues that a line may test."""
_LEAST_GAIN = {True: 2, False: 4}
"""How many more tokens a line must mend than it spoils, by whether it names its word."""
_NEARLY_ALL = 0.9
_TYPO = "Typo=Yes"
"""Nothing is learned from a misspelt word, lest `advise` or `its` be called one wherever it is."""
_LEAST_SHARE = 0.1
"""Where fewer of a tag's tokens have some gold tag, the model is taken to have mistagged them."""
_NAMES = (*CLUES, LIKE)


class _Examples(NamedTuple):
    values: list[str]
    clues: Ints
    """By name of _NAMES, then by token: a place in `values`."""
    feats: Column
    own_tag: Ints


def learn_feats(folder: Folder, treebanks: Mapping[str, Sequence[GoldSentence]]) -> dict[str, str]:
    """feats.txt by its name, or nothing if no sentence has features.

    `treebanks` holds sentences by the name of the conventions that they follow, the default first.
    """
    given = {name: list(_annotated(sentences)) for name, sentences in treebanks.items()}
    if not any(set(s.feats or ()) - {"", "_"} for each in given.values() for s in each):
        return {}
    tagger = Tagger(Model(folder), Options())
    examples = _examples(tagger, given)
    templates = [tuple(each.split()) for each in re.split(r"[;\n]", _TEMPLATES.strip())]
    if len(given) > 1:
        templates += [(*template, LIKE) for template in [(), *templates]]

    tags = tagger.tagset.tags
    lines = {
        tag: list(_lines(examples, (examples.own_tag == tag).nonzero()[0], templates))
        for tag in np.unique(examples.own_tag).tolist()
    }
    text = _HEADER + f"\n{TREEBANKS} {' '.join(given)}\n" * (len(given) > 1)
    for number, tag in enumerate(tags[1:], 1):
        if number in lines:
            own = lines[number]
        else:
            twin = max(lines, key=lambda seen: _likeness(tag, tags[seen]))
            own = lines[twin][:1] if _likeness(tag, tags[twin])[0] else []
        if own not in ([], ["_"]):
            text += "\n" + "".join(f"{escape(tag.name)}  {line}\n" for line in own)
    return {FEATS: text}


_HEADER = """\
# UD features. A line has a tag, its features (_ for none) and any tests; the last line that fits a
# token holds. An empty value means that the sentence has no such word. The tests are:
""" + "".join(f"#   {name:14}{meaning}\n" for name, meaning in CLUES.items() if name != "tag")


def _annotated(sentences: Sequence[GoldSentence]) -> Iterator[GoldSentence]:
    """The sentences of the files that have features, and any copies with genitives made whole."""
    paths = {sentence.path for sentence in sentences if sentence.feats}
    for sentence in sentences:
        if sentence.path in paths:
            feats = sentence.feats or ["_"] * len(sentence.words)
            yield replace(sentence, feats=feats)
            yield from _with_whole_genitive(sentence, feats)


def _with_whole_genitive(sentence: GoldSentence, feats: list[str]) -> Iterator[GoldSentence]:
    """A copy for each `engine 's`, as a model may keep it whole. Only that word has features."""
    spaces, upos = sentence.space_after or [], sentence.upos or []
    for at, (is_spaced, following) in enumerate(zip(spaces, upos[1:], strict=False)):
        if not is_spaced and following == "PART" and feats[at + 1] == "_":
            words, tags, classes = (
                [*each[: at + 1], *each[at + 2 :]] for each in (sentence.words, sentence.tags, upos)
            )
            words[at] += sentence.words[at + 1]
            known = [feats[at] * (place == at) for place in range(len(words))]
            yield GoldSentence(words, tags, upos=classes, feats=known)


def _examples(tagger: Tagger, treebanks: Mapping[str, Sequence[GoldSentence]]) -> _Examples:
    """The tokens of the treebanks that the model seems to have tagged rightly."""
    number_of: dict[str, int] = {}
    clues, own_tags = [], []
    for name, sentences in treebanks.items():
        for some in in_batches(sentence.words for sentence in sentences):
            words = Words.of(some)
            decision = tagger.decide(words)
            found = clues_of(words, tagger.tagset, decision.own_tag, decision.upos)
            values, codes = found.values, found.table()
            numbers = np.array([number_of.setdefault(v, len(number_of)) for v in [*values, name]])
            clues.append(np.vstack([numbers[codes], np.full(len(words), numbers[-1])]))
            own_tags.append(decision.own_tag)
    by_name, own_tag = np.hstack(clues), np.concatenate(own_tags)

    gold = [sentence for each in treebanks.values() for sentence in each]
    feats = Column.of(each for sentence in gold for each in sentence.feats or ())
    theirs = Column.of(
        f"{tag} {upos}" for s in gold for tag, upos in zip(s.tags, s.upos or s.tags, strict=True)
    )
    kept = _is_usual(_numbered([own_tag, by_name[_NAMES.index("upos")]]), theirs.codes)
    kept &= np.array([each != "" and _TYPO not in each for each in feats.values])[feats.codes]
    return _Examples(
        list(number_of), by_name[:, kept], Column(feats.values, feats.codes[kept]), own_tag[kept]
    )


def _is_usual(ours: Ints, theirs: Ints) -> Bools:
    """Return, for each token, whether its gold tag is a usual one for the tag that it was given."""
    pair = _numbered([ours, theirs])
    together = np.bincount(pair)[pair]
    most = np.zeros(ours.max() + 1, np.intp)
    np.maximum.at(most, ours, together)
    usual: Bools = together >= _LEAST_SHARE * most[ours]
    return usual


def _numbered(columns: Sequence[Ints]) -> Ints:
    """Number each token's combination of values in at most four columns, from 0."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        key = key * (int(column.max()) + 1) + column
    return np.unique(key, return_inverse=True)[1]


def _lines(examples: _Examples, tokens: Ints, templates: list[tuple[str, ...]]) -> Iterator[str]:
    """The lines for the tokens of one tag, without the tag. The first has no test."""
    names, gold = examples.feats.values, examples.feats.codes[tokens]
    clues = dict(zip(_NAMES, examples.clues[:, tokens], strict=True))
    dense = {name: _numbered([column]) for name, column in clues.items()}
    usual = int(np.bincount(gold).argmax())
    is_right = gold == usual
    wrong_by_word = len(gold) - _commonest(dense["word"], gold)[1].sum()
    if 2 * is_right.sum() < len(gold) and 3 * wrong_by_word < (~is_right).sum():
        # Pronouns and their like: a word that is not listed has only what they all share.
        yield escape(_shared(Column(names, gold)))
        templates, is_right = [each for each in templates if "word" in each], gold < 0
    else:
        yield escape(names[usual])
    if is_right.all():
        return

    # A condition is a template with values. `condition` is by template, then by token.
    condition = np.stack([_numbered([dense[name] for name in each]) for each in templates])
    counts = condition.max(axis=1) + 1
    condition += (counts.cumsum() - counts)[:, None]
    template_of = np.arange(len(templates)).repeat(counts)
    best, gain = _commonest(condition, gold)
    gain -= np.bincount(condition[:, is_right].ravel(), minlength=len(gain))
    # Of two lines that gain the same, the one with fewer tests is taken.
    cost = [_LEAST_GAIN["word" in each] - 1 + len(each) / 8 for each in templates]
    worth = gain - np.array(cost)[template_of]

    while worth[chosen := worth.argmax()] > 0:
        template = templates[template_of[chosen]]
        fitting = (condition[template_of[chosen]] == chosen).nonzero()[0]
        tests = (f"{name}={escape(examples.values[clues[name][fitting[0]]])}" for name in template)
        yield "  ".join([escape(names[best[chosen]]), *tests])
        now_right = gold[fitting] == best[chosen]
        np.subtract.at(worth, condition[:, fitting[now_right & ~is_right[fitting]]], 1.0)
        np.add.at(worth, condition[:, fitting[~now_right & is_right[fitting]]], 1.0)
        is_right[fitting] = now_right


def _shared(feats: Column) -> str:
    """The features that nearly all of these tokens have."""
    counts = Counter(feature for each in feats.strings() for feature in each.split("|"))
    shared = [feature for feature in counts if counts[feature] >= _NEARLY_ALL * len(feats.codes)]
    return "|".join(sorted(shared, key=str.lower)) or "_"


def _commonest(condition: Ints, gold: Ints) -> tuple[Ints, Ints]:
    """Return the commonest features of the tokens that meet each condition, and their count."""
    labels = int(gold.max()) + 1
    pairs, counts = np.unique(condition * labels + gold, return_counts=True)
    ranked = np.zeros(condition.max() + 1, np.intp)
    np.maximum.at(ranked, pairs // labels, counts * labels + pairs % labels)
    return ranked % labels, ranked // labels


def _likeness(tag: Tag, other: Tag) -> tuple[bool, int, int]:
    """How well `other` can stand for a tag that the treebank's words never got, such as NN$."""
    ours, theirs = ({k: v.split()[:1] for k, v in t.spellings.items()} for t in (tag, other))
    same = sum(ours[key] == theirs.get(key) for key in ours if ours[key])
    is_akin = tag.kind == other.kind and ours.get("upos") == theirs.get("upos")
    return is_akin, same, len(other.name) * tag.name.startswith(other.name)
