"""The steps of teaching, in order. Each keeps its result in a work folder, so a run can resume."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import file_digest
from pathlib import Path

from agts.arrays.npz import pack, unpack
from agts.errors import AgtsError
from agts.formats.read.source import ReadOptions
from agts.formats.tagged.gold import GoldSentence
from agts.formats.tagged.reader import Corpus
from agts.jobs.inputs import Input, opened
from agts.model.disk_cache import digest
from agts.model.folder import Folder
from agts.model.model import Model
from agts.pipeline.engine import Options
from agts.scoring.deep.encoder import Encoder
from agts.scoring.deep.head import Head
from agts.tagger import Tagger
from agts.training.folds import calibration_numbers
from agts.training.progress import Progress
from agts.training.raw_text import raw_inputs, read_batches
from agts.training.taught import Lesson
from agts.training.teacher.choosing import choose, doubts
from agts.training.teacher.head_training import train_head
from agts.training.teacher.tagging import StoredTeacher, tags_of_marks, taught_sentences, tokens_of
from agts.training.teacher.vector_store import VectorStore
from agts.training.train import Plan, prepare, train

TAUGHT_TOKENS = 5_000_000


@dataclass(frozen=True)
class Teaching:
    raw: Sequence[str]
    """Files and folders of raw text."""
    work: Path
    encoder: str
    revision: str = ""
    """Empty for the latest."""
    classes_from: Sequence[GoldSentence] = field(default=(), repr=False)
    """A treebank in other tags, which teaches the teacher only its UD classes."""
    marks: Mapping[str, set[str]] = field(default_factory=dict)
    """The only tags that the teacher may give to some punctuation marks."""
    options: ReadOptions = field(default_factory=ReadOptions)
    warn: Callable[[str], None] = print


def teach(corpus: Corpus, plan: Plan, teaching: Teaching, progress: Progress) -> Folder:
    """Train a model on a gold corpus, and on the raw text that a teacher has tagged."""
    lesson, head, revision = prepare_lesson(corpus, plan, teaching, progress)
    taught = sum(len(sentence.words) for sentence in lesson.sentences)
    teacher = {"encoder": teaching.encoder, "revision": revision, "tokens": taught}
    folder = train(
        corpus, replace(plan, about={**plan.about, "teacher": teacher}), progress, lesson
    )
    return replace(folder, head=head)


def prepare_lesson(
    corpus: Corpus, plan: Plan, teaching: Teaching, progress: Progress
) -> tuple[Lesson, bytes, str]:
    """Return what the teacher has to teach, its head as head.npz, and its encoder's revision."""
    gold, _, tagset = prepare(corpus, plan)
    inputs = raw_inputs(teaching.raw)
    choice = digest([*map(_contents, inputs), repr(teaching.options), str(TAUGHT_TOKENS)])
    progress.stage("Loading the encoder")
    encoder = Encoder(teaching.encoder, teaching.revision)
    work = teaching.work / digest([teaching.encoder, encoder.revision])[:12]

    def untaught(weights: bool) -> Tagger:
        folder = train(corpus, replace(plan, weights=weights, feats=False), progress)
        return Tagger(Model(folder), Options(no_rules=True))

    chosen = _kept(
        teaching.work / f"chosen-{choice}.txt",
        lambda: _chosen(inputs, untaught(weights=True), teaching, progress),
    )
    raw = tokens_of(chosen.decode().split("\n"), untaught(weights=False).tokeniser)

    gold_store = VectorStore(work / "gold", encoder)
    packed = trained_head(gold, teaching.classes_from, gold_store, work, progress)
    head = Head.of(unpack(str(work), packed))

    raw_store = VectorStore(work / "raw", encoder)
    raw_store.add(raw, progress, "Encoding the raw text")
    teacher = StoredTeacher(head, raw_store)
    marks = {**tags_of_marks(gold), **teaching.marks}
    sentences = taught_sentences(raw, teacher, tagset, progress, marks)
    lesson = Lesson(sentences, StoredTeacher(head, gold_store), teaching.classes_from)
    return lesson, packed, encoder.revision


def _chosen(inputs: list[Input], tagger: Tagger, teaching: Teaching, progress: Progress) -> bytes:
    """Return the raw sentences that are to be taught, one on each line."""
    progress.stage("Finding doubtful sentences", len(inputs))
    sources = []
    for source in inputs:
        batches = read_batches(source, teaching.options, teaching.warn, tagger.tokeniser)
        sources.append(doubts(batches, tagger))
        progress.advance()
    if not any(sources):
        raise AgtsError(f"{teaching.raw[0]}: has no sentences of prose; give --teach more text")
    return "\n".join(choose(sources, TAUGHT_TOKENS)).encode("utf-8", "replace")


def trained_head(
    gold: Sequence[GoldSentence],
    classes_from: Sequence[GoldSentence],
    store: VectorStore,
    work: Path,
    progress: Progress,
) -> bytes:
    """Return head.npz, trained on all but the sentences that are to calibrate it."""
    store.add([each.words for each in (*gold, *classes_from)], progress, "Encoding the corpus")
    held_out = set(calibration_numbers(gold))
    seen = [sentence for number, sentence in enumerate(gold) if number not in held_out]
    seen += [replace(sentence, tags=[]) for sentence in classes_from]
    labels = digest(repr((each.words, each.tags, each.upos)) for each in seen)
    path = work / f"head-{labels}.npz"
    return _kept(path, lambda: pack(train_head(seen, store, progress).arrays()))


def _contents(source: Input) -> bytes:
    """Return a hash of a file. Its text is read again later, so it cannot come through a pipe."""
    with opened(source, lambda size: None):
        if source.path is None or source.size is None:
            raise AgtsError(f"{source.shown}: --teach reads its text twice; save it in a file")
    with Path(source.path).open("rb") as file:
        return file_digest(file, "sha256").digest()


def _kept(path: Path, make: Callable[[], bytes]) -> bytes:
    """Return a file's bytes, first making the file if it is not there."""
    if not path.is_file():
        made = make()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_bytes(made)
        path.with_suffix(".part").replace(path)
    return path.read_bytes()
