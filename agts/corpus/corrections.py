"""Putting the tags of an edited `--doubtful` excerpt into the whole text."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from agts.core.escapes import visible
from agts.corpus.mistyped_tags import Use
from agts.errors import error_at
from agts.formats.tagged.gold import GoldSentence
from agts.formats.tagged.reader import read_lines
from agts.formats.tagged.vertical import Sheet

_NEEDED = ("text", "sentence", "number", "word", "tag")


def apply_corrections(
    sentences: Sequence[GoldSentence], path: Path, encoding: str | None = None
) -> list[Use]:
    """Each row names its word by text, sentence and number. Gives the tags that changed."""
    sheet = Sheet(read_lines(path, encoding), path)
    rows, names = [row for block in sheet.blocks() for row in block], sheet.names
    if rows and not set(_NEEDED) <= set(names):
        raise error_at(path, None, f"needs the columns {', '.join(_NEEDED)}; see --doubtful")
    places = _places(sentences)
    changed = []
    for line, cells, _ in rows:
        text, sentence_number, number, word, tag = (cells[names.index(name)] for name in _NEEDED)
        at = int(number) - 1 if number.isdecimal() and len(number) < 10 else -1
        found = [s for s in places[text, sentence_number] if at >= 0 and s.words[at:][:1] == [word]]
        if len(found) != 1:
            place = visible(
                f"`{word[:40]}` as word {number} of sentence {sentence_number} of {text}"
            )
            problem = (
                f"several texts have {place}; tag and correct them apart"
                if found
                else f"the corpus does not have {place}; give the file that this is an excerpt of"
            )
            raise error_at(path, line, problem)
        if found[0].tags[at] != tag:
            _correct(found[0], at, tag)
            changed.append(Use(tag, str(path), line))
    return changed


def _places(sentences: Sequence[GoldSentence]) -> dict[tuple[str, str], list[GoldSentence]]:
    places = defaultdict(list)
    seen: Counter[tuple[str, str]] = Counter()
    for sentence in sentences:
        text = sentence.path, sentence.text_id
        seen[text] += 1
        places[sentence.text_id, str(sentence.number or seen[text])].append(sentence)
    return places


def _correct(sentence: GoldSentence, at: int, tag: str) -> None:
    """Change a tag as the review page does: the old tag goes first among the others.

    What was built on the old tag is cleared, to be worked out again.
    """
    others, by, p = (
        sentence.fields.setdefault(name, [""] * len(sentence.words))
        for name in ("others", "by", "p")
    )
    rest = [other for other in others[at].split() if other.rstrip("@%") != tag]
    if sentence.candidates:
        del sentence.fields["others"]
    others[at], by[at], p[at] = " ".join([sentence.tags[at], *rest]), "corrected", "1.000"
    sentence.tags[at] = tag
    for built in filter(None, (sentence.lemmas, sentence.upos, sentence.feats)):
        built[at] = ""
