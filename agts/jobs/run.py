"""A whole run: into one document, or into a folder that mirrors the inputs."""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from agts.errors import AgtsError
from agts.jobs.document import Document
from agts.jobs.inputs import Input
from agts.jobs.job import BadInput, Job
from agts.jobs.keeping import replaced_with_care
from agts.jobs.output import Output, explained, remove_partial_files, standard_output
from agts.jobs.report import Report
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess, Workers

if TYPE_CHECKING:
    from agts.jobs.folder import Outcome, Outcomes, Target

_LARGE_BYTES = 1_000_000
_SHARES_A_WORKER = 16


class _NothingToKeep(Exception):
    """Every input was bad."""


@dataclass
class Run:
    job: Job
    inputs: Sequence[Input]
    report: Report
    jobs: int = 1
    resumes: bool = False
    scheduler: str | None = None

    def to_standard_output(self) -> None:
        self._fill(standard_output())

    def to_file(self, path: str) -> None:
        remove_partial_files([path])
        if not self.resumes:
            self._whole(path)
            return
        from agts.jobs.resume import JOURNAL, Journal, JournalEntry, key_of, settings_of

        file = Path(path)
        key = key_of(settings_of(self.job), self.inputs)
        with closing(Journal(file.with_name(JOURNAL))) as journal:
            earlier = journal.entries.get(file.name)
            if earlier and earlier.vouches_for(file, key):
                for source in self.inputs:
                    self.report.skip(source.size or 0)
            elif (output := self._whole(path)) and key and not self.report.failures:
                journal.add(file.name, JournalEntry(key, output.size, output.checksum))

    def _whole(self, path: str) -> Output | None:
        try:
            with replaced_with_care(Path(path), path, self.report.say) as output:
                if not self._fill(output):
                    raise _NothingToKeep
        except _NothingToKeep:
            return None
        return output

    def _fill(self, output: Output) -> bool:
        """Whether any input went into it."""
        document = Document(self.job.writer, output, len(self.inputs) == 1)
        with self._workers() as workers:
            for chunks in tag_inputs(self.job, self.inputs, False, workers, self.report):
                try:
                    document.add(chunks)
                    self.report.files += 1
                except BadInput as error:
                    self.report.fail(error)
        document.close()
        return document.has_input

    def to_folder(self, folder: str, names: Sequence[str]) -> None:
        """`names` has each input's output, within the folder."""
        from agts.files.lock import only_writer

        with explained(folder):
            Path(folder).mkdir(parents=True, exist_ok=True)
        with only_writer(Path(folder)):
            self._fill_folder(folder, names)

    def _fill_folder(self, folder: str, names: Sequence[str]) -> None:
        from agts.jobs.folder import Target
        from agts.jobs.resume import JOURNAL, Journal, settings_of

        journal = Journal(Path(folder, JOURNAL))
        settings = settings_of(self.job)
        paths = [os.path.join(folder, name) for name in names]  # noqa: PTH118
        targets = [
            Target(source, name, path, path, settings, journal.entries.get(name), self.resumes)
            for source, name, path in zip(self.inputs, names, paths, strict=True)
        ]
        try:
            # From the start, it marks the folder as one of outputs, and shows that it is writable.
            journal.open()
            with closing(self._outcomes(targets)) as outcomes:
                for target, entry, is_skipped, error in outcomes:
                    if error is not None:
                        self.report.fail(AgtsError(error))
                    elif is_skipped:
                        self.report.skip(target.source.size or 0)
                    else:
                        self.report.files += 1
                    if entry is not None:
                        journal.add(target.name, entry)
        finally:
            journal.close()
            remove_partial_files(paths)

    def _outcomes(self, targets: Sequence["Target"]) -> "Generator[Outcome, None, None]":
        from agts.jobs.folder import groups, tag_files, tag_group

        if self.scheduler is not None:
            from agts.jobs.dask import on_cluster

            for done in on_cluster(self.scheduler, self.job, groups(targets), self.report.say):
                yield from self._heard(done)
            return
        # A worker takes whole files, unless one is so large that the others would wait for it.
        total = sum(target.source.size or 0 for target in targets)
        most = max(_LARGE_BYTES, total // (_SHARES_A_WORKER * self.jobs))

        def is_whole(target: "Target") -> bool:
            size = target.source.size
            return self.jobs > 1 and size is not None and size <= most

        with self._workers() as workers:
            for are_whole, stretch in groupby(targets, is_whole):
                if are_whole:
                    for _, done in workers.map(tag_group, groups(stretch)):
                        yield from self._heard(done)
                else:
                    for group in groups(stretch):
                        yield from tag_files(self.job, group, workers, self.report)

    def _heard(self, done: "Outcomes") -> list["Outcome"]:
        done.tell(self.report)
        return done.files

    @contextmanager
    def _workers(self) -> Iterator[Workers]:
        if self.jobs == 1:
            yield ThisProcess(self.job)
            return
        from agts.jobs.process_pool import Pool

        with closing(Pool(self.job, self.jobs)) as pool:
            yield pool
