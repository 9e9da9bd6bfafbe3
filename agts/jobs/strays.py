"""The files in a folder of inputs that are no texts of their own: backups, and agts's outputs."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

_JOURNAL = ".agts-resume"
_BACKUP = re.compile(r"(?i).*~|#.*#|.*\.(?:bak|wbk|xlk|asd|kept-\d+)|~WR[A-Z]\d+\.tmp")
_MAY_BE_BACKUP = re.compile(r"(?i)(.+)\.(?:orig|old|save|backup|tmp|bk)")
"""Such a name is a backup's only beside the file that it was made from."""
_CORPUS = re.compile(r"(?i).*\.agts(?:-journal|-wal|-shm)?")
_OUTPUT_NAME = re.compile(r".*\.(?:tsv|csv|conllu|jsonl|vrt|xml)")
_FIRST_TEXT_ID = re.compile(
    r"""([^\t\n]+)\t1\t1\t[^\t\n]+\t[^\t\n]+\t[^\t\n]*\t[^\t\n]*\t[01]\.\d+\s
    | text,sentence,(?:number|token),word,tag,.*\n (?:'---.*\n)? "?([^",\n]+)
    | \#\ newdoc\ id\ =\ (.+)
    | \{"text_id":\ "([^"]+)",.*"tokens":
    | <text\ id="([^"]+)".*\n<p>\n<s\ n="1"
    | <\?xml.*\n<corpus>\n<text\ id="([^"]+)".*\n<p>\n<s\ n="1"
    """,
    re.VERBOSE,
)
"""How each writer begins its output."""
_OPENING_BYTES = 4096
_MOST_NAMED = 3


def strays(folder: str, files: Sequence[str], say: Callable[[str], None]) -> set[str]:
    """Return those of a folder's files that are to be passed over, and say why.

    `files` are paths below `folder`, with slashes. An output is passed over only if the text that
    it was made from is there too, so a folder of tagged files can be read.
    """
    originals = [file for file in files if not _MAY_BE_BACKUP.fullmatch(file)]
    known = {*originals, *map(_stem, originals)}
    backups = [file for file in files if _is_backup(file, known)]
    corpora = [file for file in files if _CORPUS.fullmatch(file)]
    outputs = _outputs(Path(folder), sorted(set(files).difference(backups, corpora)))
    for found, one, several in (
        (outputs, "tagged copy of a text there", "tagged copies of texts there"),
        (corpora, "corpus file", "corpus files"),
        (backups, "backup", "backups"),
    ):
        if found:
            names = ", ".join(found[:_MOST_NAMED]) + ", ..." * (len(found) > _MOST_NAMED)
            count = f"{len(found):,} {one if len(found) == 1 else several}"
            say(f"{folder}: passed over {count} ({names}); to read such a file, name it")
    return {*outputs, *corpora, *backups}


def _stem(file: str) -> str:
    return re.sub(r"(?:\.[A-Za-z][A-Za-z\d]*)?(?:\.gz)?$", "", file, count=1)


def _is_backup(file: str, known: set[str]) -> bool:
    if _BACKUP.fullmatch(file.rpartition("/")[2]):
        return True
    copy = _MAY_BE_BACKUP.fullmatch(file)
    return copy is not None and copy[1] in known


def _outputs(folder: Path, files: list[str]) -> list[str]:
    """Return the files that agts made from others among them."""
    made_from = dict(_in_journals(folder, files))
    for file in files:
        may_be = file not in made_from and _OUTPUT_NAME.fullmatch(file)
        if may_be and (text_id := _first_text_id(folder / file)):
            made_from[file] = text_id
    if not made_from:
        return []
    # An output is named by its text's path below some folder, perhaps one above this.
    sources = [f"{folder.resolve().as_posix()}/{file}" for file in files if file not in made_from]
    names = {
        "/".join(parts[first:])
        for source in sources
        for parts in (source.split("/"), _stem(source).split("/"))
        for first in range(len(parts))
    }
    return [file for file in files if made_from.get(file) in names]


def _in_journals(folder: Path, files: list[str]) -> Iterator[tuple[str, str]]:
    """Yield each output that the record of `--resume` lists, with the name of its input."""
    places = {file.rpartition("/")[0] for file in files}
    for place in {each for path in map(PurePosixPath, places) for each in (path, *path.parents)}:
        with suppress(OSError), (folder / place / _JOURNAL).open(errors="replace") as journal:
            for line in journal:
                with suppress(ValueError, TypeError, LookupError):
                    name = json.loads(line)[0]
                    yield str(place / name), name.rpartition(".")[0]


def _first_text_id(path: Path) -> str | None:
    """Return the id of the first text in a file, if the file begins as agts's outputs do."""
    with suppress(OSError), path.open("rb") as file:
        opening = file.read(_OPENING_BYTES).decode("utf-8-sig", "ignore").replace("\r", "")
        if found := _FIRST_TEXT_ID.match(opening):
            return found[found.lastindex or 0]
    return None
