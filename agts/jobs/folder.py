"""Tagging each input into a file of its own: the work that is shared among cores or machines."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from agts.formats.read.account import Account
from agts.jobs.document import Document
from agts.jobs.inputs import Input
from agts.jobs.job import BadInput, Job, Listener
from agts.jobs.keeping import replaced_with_care
from agts.jobs.output import CannotWrite
from agts.jobs.resume import JournalEntry, key_of
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess, Workers

_GROUP_BYTES = 360_000
_LEAST_FILE_BYTES = 1000
"""What a file counts for however small it is, since each has a fixed cost."""


class Target(NamedTuple):
    source: Input
    name: str
    """Of the output, within its folder."""
    path: str
    shown: str
    settings: str
    earlier: JournalEntry | None
    """What the journal says of the output."""
    resumes: bool = False


class Outcome(NamedTuple):
    target: Target
    entry: JournalEntry | None = None
    is_skipped: bool = False
    error: str | None = None


@dataclass
class Outcomes:
    """What a worker has to tell when it has done a group of files."""

    files: list[Outcome] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    input_bytes: int = 0
    tokens: int = 0
    left_out: Counter[str] = field(default_factory=Counter)

    def say(self, message: str) -> None:
        self.messages.append(message)

    def advance(self, input_bytes: int, tokens: int) -> None:
        self.input_bytes += input_bytes
        self.tokens += tokens

    def leave_out(self, account: Account) -> None:
        self.left_out.update(account)

    def tell(self, listener: Listener) -> None:
        """Pass on all that the worker heard."""
        for message in self.messages:
            listener.say(message)
        listener.advance(self.input_bytes, self.tokens)
        listener.leave_out(self.left_out)


def groups(targets: Iterable[Target]) -> Iterator[list[Target]]:
    """Enough files for a few batches, or one large file."""
    group: list[Target] = []
    size = 0
    for target in targets:
        group.append(target)
        size += max(target.source.size or 0, _LEAST_FILE_BYTES)
        if size >= _GROUP_BYTES:
            yield group
            group, size = [], 0
    if group:
        yield group


def tag_group(job: Job, group: Sequence[Target], _ask: object = None) -> Outcomes:
    """All the work on some files, from reading to writing, in this process."""
    outcomes = Outcomes()
    outcomes.files += tag_files(job, group, ThisProcess(job), outcomes)
    return outcomes


def tag_files(
    job: Job, targets: Sequence[Target], workers: Workers, listener: Listener
) -> Iterator[Outcome]:
    needed = []
    for target in targets:
        key = key_of(target.settings, [target.source])
        if target.resumes and target.earlier and target.earlier.vouches_for(Path(target.path), key):
            yield Outcome(target, is_skipped=True)
        else:
            needed.append((target, key))
    tagged = tag_inputs(job, [target.source for target, _ in needed], True, workers, listener)
    for chunks, (target, key) in zip(tagged, needed, strict=True):
        try:
            # An input that is bad from the start leaves not even a folder.
            first = next(chunks)
            journal = [target.earlier[1:]] if target.earlier else []
            with replaced_with_care(
                Path(target.path), target.shown, listener.say, journal
            ) as output:
                document = Document(job.writer, output, is_for_one_input=True)
                document.add(chain([first], chunks))
                document.close()
        except (BadInput, CannotWrite) as error:
            yield Outcome(target, error=str(error))
        else:
            yield Outcome(target, JournalEntry(key or "", output.size, output.checksum))
