"""A tagset drawn from a corpus."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from agts.formats.gold import GoldSentence
from agts.tagset import Tag, Tagset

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
