"""What `terms` and `senses tag` share: they read as `tag` does, and list what they find."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from typing import Any

from agts.cli.input_options import read_options, without_metadata
from agts.formats.write.writer import Writer
from agts.jobs.inputs import Input, file_id, find_inputs
from agts.jobs.job import Job
from agts.jobs.output import standard_output
from agts.jobs.report import Report
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess, Workers
from agts.tagger import Tagger

_STANDARD_OUTPUT = 1


def inputs_of(args: Namespace, report: Report, shows_progress: bool) -> list[Input]:
    """Find the inputs that the command line names, and start the progress bar if it is wanted."""
    paths = args.paths or ["-"]
    if "" in paths:
        args.usage_error("a path is empty; name a file or a folder")
    inputs = without_metadata(find_inputs(paths, file_id(_STANDARD_OUTPUT), report.fail), args)
    if "-" in paths and sys.stdin and sys.stdin.isatty():
        report.say("waiting for text: type it and end the input, or name a file")
    elif shows_progress:
        total = None if "-" in paths else sum(source.size or 0 for source in inputs)
        report.show_progress(total or None, at_once=False)
    return inputs


def findings(
    args: Namespace,
    tagger: Tagger,
    writer: Writer,
    report: Report,
    shows_progress: bool,
    keeps_tags: bool = False,
) -> Iterator[Iterator[Any]]:
    """Yield the writer's JSON for the batches of each input. Taking it may raise BadInput."""
    inputs = inputs_of(args, report, shows_progress)
    job = Job(tagger, writer, read_options(args)._replace(keeps_tags=keeps_tags))
    with ExitStack() as stack:
        workers: Workers = ThisProcess(job)
        if args.jobs > 1:
            from agts.jobs.process_pool import Pool

            workers = stack.enter_context(closing(Pool(job, args.jobs)))
        for chunks in tag_inputs(job, inputs, False, workers, report):
            yield (json.loads(chunk.data) for chunk in chunks if chunk.data)


def write_rows(rows: Iterable[Sequence[str]]) -> None:
    """TSV, in UTF-8. The fields are escaped already."""
    text = "".join("\t".join(row) + "\n" for row in rows)
    standard_output().write(text.encode("utf-8", "backslashreplace"))
