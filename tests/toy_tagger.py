"""A tagger whose answers follow from the spelling, so that tests can state whole outputs."""

import io
from types import SimpleNamespace

import numpy as np

from agts.arrays.column import Column
from agts.arrays.groups import offsets_of
from agts.core.batch import Candidates
from agts.core.spelling import plain
from agts.formats.read.source import ReadOptions
from agts.formats.write.writer import FORMATS, writer_for
from agts.jobs.document import Document
from agts.jobs.inputs import find_inputs
from agts.jobs.job import Job
from agts.jobs.output import Output
from agts.jobs.report import Report
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess
from agts.tokenise.conventions import Conventions
from agts.tokenise.tokeniser import Tokeniser

CONVENTIONS = Conventions(clitics=frozenset({"n't", "'s"}), genitives=frozenset({"'s", "s'"}))

TEXT_FORMATS = [name for name in FORMATS if name != "xlsx"]


class ToyTagger:
    """A word is NN or VB@, anything else is SYM, and a capital makes the layer `name` LN."""

    fingerprint = "toy"

    def __init__(self, has_layers=False):
        self.tokeniser = Tokeniser(CONVENTIONS)
        self.has_layers = has_layers

    def analyse(self, batch):
        words = batch.words.form.strings()
        is_word = [word[0].isalpha() for word in words]

        def either(of_word, of_other):
            return Column([of_other, of_word], np.array(is_word, np.intp))

        offered = [("NN", "", 0.75, ""), ("VB", "@", 0.25, ""), ("JJ", "%", 0.0, "toy.cfgr:3")]
        rows = [row for w in is_word for row in (offered if w else [("SYM", "", 1.0, "")])]
        tag, mark, p, removed_by = zip(*rows, strict=True)
        layers = {
            "name": Column.of("LN" if word[0].isupper() else "" for word in words),
            "phrase": either("I-NP", ""),
        }
        return SimpleNamespace(
            batch=batch,
            tag=either("NN", "SYM"),
            others=either("VB@ JJ%", ""),
            by=either("toy", "punctuation"),
            p=np.where(is_word, 0.75, 1.0),
            upos=Column.of(
                "PART" if plain(w) == "'" else "NOUN" if w[0].isalpha() else "X" for w in words
            ),
            feats=either("Number=Sing", ""),
            lemma=batch.words.form.map(str.lower),
            candidates=Candidates(
                offsets_of([3 if w else 1 for w in is_word]),
                Column.of(tag),
                Column.of(mark),
                np.array(p),
                Column.of(removed_by),
            ),
            layers=layers if self.has_layers else {},
        )


def tagged_files(paths, output_format, input_format="auto", has_layers=False):
    """The one document that the files become. Raises at a bad one."""
    job = Job(ToyTagger(has_layers), writer_for(output_format), ReadOptions(input_format))
    report, stream = Report(), io.BytesIO()
    inputs = find_inputs(list(map(str, paths)), None, report.fail)
    document = Document(job.writer, Output(stream, "memory"), len(inputs) == 1)
    for chunks in tag_inputs(job, inputs, False, ThisProcess(job), report):
        document.add(chunks)
    document.close()
    return stream.getvalue().decode()


def tagged_text(folder, text, output_format, name="a.txt", **options):
    path = folder / name
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return tagged_files([path], output_format, **options)
