"""A tagset drawn from a corpus."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from agts.core.tagset import BOUNDARY, Tag, Tagset, why_no_tag
from agts.errors import error_at
from agts.formats.tagged.gold import GoldSentence

_KIND_OF_CLASS = {
    "NOUN": "noun",
    "PROPN": "name",
    "VERB": "verb",
    "AUX": "auxiliary",
    "ADJ": "adjective",
    "ADV": "adverb",
    "PRON": "pronoun",
    "DET": "determiner",
    "NUM": "number",
    "ADP": "preposition",
    "CCONJ": "conjunction",
    "SCONJ": "conjunction",
    "PART": "particle",
    "INTJ": "interjection",
    "PUNCT": "punctuation",
}
# A class that a tag has less often than this is taken for a slip.
_LEAST_CLASS_SHARE = 0.002
_EXAMPLES = 3


def learn_tagset(sentences: Sequence[GoldSentence]) -> Tagset:
    """The commonest tag first, each with its commonest words and any UD classes."""
    words: dict[str, Counter[str]] = defaultdict(Counter)
    classes: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for tag, word in zip(sentence.tags, sentence.words, strict=True):
            words[tag][word] += 1
        for tag, name in zip(sentence.tags, sentence.upos or (), strict=False):
            classes[tag][name] += 1
    _check_names(sentences, words.keys())
    tags = []
    for tag in sorted(words, key=lambda tag: (-words[tag].total(), tag)):
        least = _LEAST_CLASS_SHARE * classes[tag].total()
        upos = [name for name, count in classes[tag].most_common() if count >= least]
        examples = " ".join(word for word, _ in words[tag].most_common(_EXAMPLES))
        kind = _KIND_OF_CLASS.get(upos[0], "special") if upos else ""
        tags.append(
            Tag(tag, "", kind, " ".join(examples.split()), {"upos": " ".join(upos)} if upos else {})
        )
    return Tagset(tags)


def _check_names(sentences: Sequence[GoldSentence], names: Collection[str]) -> None:
    for name in names:
        if why := why_no_tag(name, names):
            first = next(sentence for sentence in sentences if name in sentence.tags)
            line = first.lines[first.tags.index(name)] if first.lines else None
            remedy = "rename it in the corpus" + ", or with --convert" * (name != BOUNDARY)
            raise error_at(first.path, line, f"{why}; {remedy}")
