"""Counting and reporting the faults in a tagged file that it can be read in spite of.

A stray is a token that has no tag, or only a number where its tag should be. It stays in its
sentence with the tag `NO_TAG`, so that counts of words are still right.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from agts.core.escapes import visible
from agts.core.tagset import NO_TAG
from agts.errors import error_at
from agts.formats.tagged.gold import GoldSentence


class Strays:
    """The tally of strays and spare separators in the files of one corpus."""

    def __init__(self) -> None:
        self._strays = self._spares = 0
        self._first_stray = self._first_spare = ""

    def counted(self, sentences: Iterable[GoldSentence], path: Path) -> Iterator[GoldSentence]:
        """Pass on one file's sentences. A file whose tokens are mostly strays is refused."""
        tokens = numbers = strays = 0
        first: tuple[int | None, str] = (None, "")
        for sentence in sentences:
            tags = sentence.tags
            tokens += len(tags)
            numbers += (in_sentence := sum(map(str.isdecimal, tags)))
            if in_sentence and 2 * numbers <= tokens:  # Some tagsets consist of numbers.
                tags[:] = [NO_TAG if tag.isdecimal() else tag for tag in tags]
            if NO_TAG in tags:
                if not strays:
                    at = tags.index(NO_TAG)
                    line = sentence.lines[at] if sentence.lines else None
                    first = (line, f"`{visible(sentence.words[at][:40])}` has no tag")
                strays += tags.count(NO_TAG)
            if sentence.mended_lines:
                self._spares += len(sentence.mended_lines)
                self._first_spare = self._first_spare or f"{path}:{sentence.mended_lines[0]}"
            yield sentence
        if 2 * strays > tokens:
            problem = f"{first[1]}, like most of this file; choose another --corpus-format"
            raise error_at(path, first[0], problem)
        if strays:
            self._strays += strays
            self._first_stray = self._first_stray or str(error_at(path, *first))

    def report(self, warn: Callable[[str], None]) -> None:
        if count := self._strays:
            total = f"{count:,} stray token{'s' * (count > 1)} in all"
            warn(f"{self._first_stray} ({total}); a stray is kept, with the tag {NO_TAG}")
        if count := self._spares:
            total = f"{count:,} row{'s' * (count > 1)} in all"
            warn(f"{self._first_spare}: a spare tab or other separator was passed over ({total})")


def without_spare_cell(cells: list[str], tag_column: int = 1) -> bool:
    """Close up a row whose word or tag a doubled separator has moved along. Say if it had.

    The word's column is the one before the tag's. A lemma in small letters is not taken for a tag.
    """
    filled = [at for at, cell in enumerate(cells) if at >= tag_column - 1 and cell.strip()]
    if len(filled) < 2 or filled[1] == tag_column or cells[filled[1]].islower():
        return False
    cells[tag_column - 1 : filled[1]] = [cells[filled[0]]]
    return True


def without_strays(
    sentences: list[GoldSentence], warn: Callable[[str], None]
) -> list[GoldSentence]:
    """Return the sentences that can be learned from, in which every token has a tag."""
    whole = [sentence for sentence in sentences if NO_TAG not in sentence.tags]
    if not whole and sentences:
        raise error_at(sentences[0].path, None, "every sentence has a stray token; tag them")
    if count := len(sentences) - len(whole):
        warn(f"left out {count:,} sentence{'s' * (count > 1)} with a stray token")
    return whole
