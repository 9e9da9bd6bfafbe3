"""Making a corpus file, or bringing one up to date with its inputs and its options."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, cast

from agts.core.batch import Tagged
from agts.corpus.block_packing import PackedBlock, in_blocks, pack_block
from agts.corpus.database import Database
from agts.corpus.editing import decide
from agts.corpus.file import UNFINISHED, CorpusFile, SourceFile
from agts.corpus.installing import install, list_fields
from agts.corpus.recipe import Recipe, this_version, zipped_model
from agts.corpus.snapshot import Snapshot
from agts.corpus.staging import NewSource, Staging
from agts.corpus.storing import sweep
from agts.errors import AgtsError, error_at
from agts.files.lock import only_writer
from agts.formats.read.metadata import Metadata
from agts.formats.read.source import ReadOptions
from agts.formats.write.cells import words
from agts.formats.write.writer import LONG_PIECE, Writer
from agts.jobs.corpus_sources import Recogniser, copy_parts, options_of, sketch_of
from agts.jobs.inputs import Input
from agts.jobs.job import BadInput, Chunk, Job
from agts.jobs.output import remove_partial_files, whole_file
from agts.jobs.queries import Reporter
from agts.jobs.tasks import tag_inputs
from agts.jobs.workers import ThisProcess
from agts.model.written_tags import LEAST_FIT
from agts.tagger import Tagger

_COPY_BYTES_AT_ONCE = 32 << 20


class _PackedPiece(NamedTuple):
    blocks: list[PackedBlock]
    sketch: list[int]
    layers: list[str]
    is_treebank: bool


class BlockWriter(Writer):
    """Turns a batch into blocks. The pickle only goes from a worker to its own run."""

    piece_size = LONG_PIECE

    def data(self, tagged: Tagged) -> bytes:
        blocks = list(map(pack_block, in_blocks(Snapshot.of(tagged))))
        word, sentences = words(tagged.batch), getattr(tagged.batch.carried, "sentences", [])
        is_first = tagged.batch.number[0] == 1
        sketch = sketch_of(word._replace(codes=word.codes[:2000]).strings()) if is_first else []
        is_treebank = bool(sentences) and sentences[0].heads is not None
        return pickle.dumps(_PackedPiece(blocks, sketch, list(tagged.layers), is_treebank))


@dataclass
class CorpusUpdate:
    """One run into a corpus file."""

    path: Path
    tagger: Tagger
    reporter: Reporter
    reading: ReadOptions = field(default_factory=ReadOptions)
    """With `keeps_tags`, inputs that are tagged already are imported as they stand."""
    recipe: Recipe | None = None
    """What the corpus is to remember; by default, the tagger's."""
    may_change_model: bool = True
    """Whether the user chose the model, which may then be another version than the corpus's."""
    forgets_corrections: bool = False
    jobs: int = 1
    scheduler: str | None = None
    done: Counter[str] = field(default_factory=Counter, init=False)
    """How many sources were `added`, `changed`, `retagged` and `unchanged`."""

    def run(self, inputs: Sequence[Input], is_own_input: bool = False) -> None:
        """`is_own_input` says that the user named the corpus itself among the inputs."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with only_writer(self.path):
            is_new = not self.path.exists() or not self.path.stat().st_size
            if is_new:
                remove_partial_files([str(self.path)])
                with whole_file(self.path, str(self.path)) as output:
                    output.write(Database.empty())
            with CorpusFile(self.path, say=self.reporter.say) as corpus:
                sweep(corpus.database)
                self._update(corpus, inputs, is_own_input)
                sweep(corpus.database)
                is_useless = is_new and bool(inputs) and not corpus.sources()
            if is_useless:
                self.path.unlink()

    def _update(self, corpus: CorpusFile, inputs: Sequence[Input], is_own_input: bool) -> None:
        recogniser = Recogniser(corpus, self.tagger.tokeniser, self.reporter.say)
        old = corpus.recipe if recogniser.unclaimed else None
        pairs = recogniser.paired(inputs, self.reading, self.reporter.fail)
        recipe = self.recipe or Recipe.of(self.tagger)
        needed = [pair for pair in pairs if self._is_changed(pair[1])]
        is_retagging = bool(old and not old.tags_alike(recipe))
        if old and is_retagging:
            is_retagging = self._may_retag(corpus, old, recipe, bool(needed))
            recipe = recipe if is_retagging else old
        if old and not is_retagging:
            recipe = old._replace(versions=self._versions(old) if needed else old.versions)
        if self.forgets_corrections:
            named = [new.old for _, new in pairs if new.old]
            self._forget(corpus, corpus.sources() if is_own_input else named)
        if len(needed) > 1 and not is_retagging:
            corpus.keep(UNFINISHED, True)
        self._write(corpus, needed, recipe, old if is_retagging else None)
        if pairs and corpus.setting(UNFINISHED):
            corpus.keep(UNFINISHED, False)
        self._tell_of_doubles(corpus, [new for _, new in needed if new.id and not new.old])
        if gone := recogniser.missing_beside([new for source, new in pairs if source.path]):
            more = f" and {len(gone) - 1:,} more" * (len(gone) > 1)
            remedy = f"to take it out, use `agts corpus {self.path} --remove {gone[0].name}`"
            self.reporter.say(f"{gone[0].path}{more}: is gone, but stays in the corpus; {remedy}")
        self.done["unchanged"] = 0 if is_retagging else len(pairs) - len(needed)
        self._note_places(corpus, [new for _, new in pairs])

    def _tell_of_doubles(self, corpus: CorpusFile, added: Sequence[NewSource]) -> None:
        """An export that is tagged into its own corpus would have every word counted twice."""
        tagged = (new for new in added if new.about.get("format") == "tagged")
        for new in tagged:
            if text := next((t for t in corpus.texts(new.id) if t.name != t.given), None):
                problem = f"the corpus has a text {text.given} already, so this one is {text.name}"
                remedy = f"if it is an edited export, --remove {new.name} and use `agts correct`"
                self.reporter.say(f"{new.path}: {problem}; {remedy}")

    def _is_changed(self, new: NewSource) -> bool:
        old = new.old
        if old is None or (self.forgets_corrections and old.about["format"] == "tagged"):
            return True
        return (old.digest, old.name, old.about["reading"]) != (
            new.digest,
            new.name,
            new.about["reading"],
        )

    def _may_retag(self, corpus: CorpusFile, old: Recipe, new: Recipe, has_work: bool) -> bool:
        """Say whether to tag the whole corpus again, and tell the user why."""
        imported = [each.name for each in corpus.sources() if each.about["is_imported"]]
        if imported and not (old.tags and new.tags and old.tags.is_like(new.tags)):
            remedy = "give the options that have its tags, or make another corpus"
            problem = f"its text {imported[0]} came with its own tags, which are not these"
            raise error_at(self.path, None, f"{problem}; {remedy}")
        if not self.may_change_model and old.tags_alike(new._replace(fingerprint=old.fingerprint)):
            if has_work:
                remedy = f"give --model {old.model} to tag all of it again with this version"
                problem = f"was tagged with another version of the {old.model} model"
                raise error_at(self.path, None, f"{problem}; {remedy}")
            return False
        self.reporter.say(f"{self.path}: tagging all of it again, since {new.changes_from(old)}")
        if imported:
            self.reporter.say(f"{len(imported):,} of its files came tagged, and keep their tags")
        return True

    def _versions(self, old: Recipe) -> tuple[str, ...]:
        if this_version() not in old.versions:
            problem = f"its other texts were tagged by agts {old.versions[-1]}, with the same model"
            self.reporter.say(f"{self.path}: {problem}")
        return tuple(dict.fromkeys([*old.versions, this_version()]))

    def _forget(self, corpus: CorpusFile, sources: Iterable[SourceFile]) -> None:
        texts = (text.name for source in sources for text in corpus.texts(source.id))
        if keys := [each.decision.key for text in texts for each in corpus.decisions(text)]:
            decide(corpus, (), withdrawn=keys)
            self.reporter.say(f"{self.path}: decisions forgotten: {len(keys):,}")

    def _write(
        self,
        corpus: CorpusFile,
        pairs: list[tuple[Input, NewSource]],
        recipe: Recipe,
        replaced: Recipe | None,
    ) -> None:
        """Tag and store some inputs. If a recipe is `replaced`, all is retagged or nothing."""
        database, held = corpus.database, cast(list[NewSource], [])
        stored = corpus.setting("metadata")
        metadata = self.reading.metadata or (Metadata.of(*stored) if stored else None)
        was = replaced.tags if replaced else None
        is_alike = not (was and recipe.tags) or was.is_like(recipe.tags)

        def put_in(sources: list[NewSource]) -> None:
            if sources or replaced:
                self._keep_recipe(corpus, recipe)
            install(corpus, sources, metadata, is_alike)
            unlisted.extend(_unlisted(corpus, metadata, [source.id for source in sources]))

        unlisted: list[str] = []
        staging = Staging(corpus, held.extend if replaced else put_in)
        failed = self._tag(corpus, staging, pairs, recipe)
        if replaced:
            fresh = {new.old.id for _, new in pairs if new.old and new not in failed}
            for group in self._from_copies(corpus, fresh):
                if self._tag(corpus, staging, group, recipe):
                    raise error_at(self.path, None, "is left as it was; remove that text first")
        staging.write()
        with database.writing() if replaced or self.reading.metadata else nullcontext():
            if replaced:
                put_in(held)
            if not is_alike:
                database.rows("DELETE FROM earlier")
            if given := self.reading.metadata:
                corpus.keep("metadata", [given.shown, given.id_column, given.rows])
                list_fields(corpus, given)
                unlisted = _unlisted(corpus, given, [None])
        if metadata and unlisted:
            self.reporter.say(metadata.lacks(unlisted))

    def _keep_recipe(self, corpus: CorpusFile, recipe: Recipe) -> None:
        old, sql = corpus.recipe, "REPLACE INTO settings VALUES (?, ?)"
        corpus.database.rows(sql, "recipe", recipe.as_json())
        if not old or (old.fingerprint, old.is_own_model) != (
            recipe.fingerprint,
            recipe.is_own_model,
        ):
            copy = zipped_model(self.tagger.model.folder.path) if recipe.is_own_model else b""
            corpus.database.rows(sql, "model", copy)

    def _from_copies(
        self, corpus: CorpusFile, done: set[int]
    ) -> Iterator[list[tuple[Input, NewSource]]]:
        """Yield the corpus's other sources, to be read from its own copies, a few at a time."""
        group: list[tuple[Input, NewSource]] = []
        size = 0
        for old in corpus.sources():
            if old.id not in done and not old.about["is_imported"]:
                data, reading = corpus.copy_of(old), options_of(old.about["reading"])
                source = Input(None, old.path, old.name, len(data), data=data, reading=reading)
                about = {name: old.about[name] for name in ("reading", "removed", "forgets")}
                group.append((source, NewSource(old.name, old.path, old.digest, about, old)))
                if (size := size + len(data)) > _COPY_BYTES_AT_ONCE:
                    yield group
                    group, size = [], 0
        yield group

    def _tag(
        self,
        corpus: CorpusFile,
        staging: Staging,
        pairs: Sequence[tuple[Input, NewSource]],
        recipe: Recipe,
    ) -> list[NewSource]:
        """Tag and stage some inputs, and return those that could not be read."""
        failed, copied = [], set()
        for _, new in pairs:
            new.about.setdefault("forgets", self.forgets_corrections)
        inputs = [
            source._replace(forgets_corrections=new.about["forgets"]) for source, new in pairs
        ]
        for place, chunks in self._chunks(inputs):
            source, new = pairs[place]
            try:
                self._stage(staging, source, new, chunks, recipe)
                sql = "SELECT 1 FROM sources WHERE digest = ? AND position NOT NULL"
                if new.digest not in copied and not corpus.database.value(sql, new.digest):
                    for part, data in enumerate(_as_bad_input(copy_parts(source, new.digest))):
                        staging.add_copy(new, part, data)
                    copied.add(new.digest)
            except BadInput as error:
                self.reporter.fail(error)
                failed.append(new)
                continue
            staging.finish(new)
            is_same = new.old and new.old.digest == new.digest
            self.done["retagged" if is_same else "changed" if new.old else "added"] += 1
        return failed

    def _chunks(self, inputs: Sequence[Input]) -> Iterator[tuple[int, Iterable[Chunk]]]:
        """Yield the place of each input, and its chunks."""
        job = Job(self.tagger, BlockWriter(), self.reading._replace(metadata=None))
        if self.scheduler is not None and inputs:
            from agts.jobs.dask import chunks_on_cluster

            yield from chunks_on_cluster(self.scheduler, job, inputs, self.reporter)
        elif self.jobs > 1 and inputs:
            from agts.jobs.process_pool import Pool

            with closing(Pool(job, self.jobs)) as pool:
                yield from enumerate(tag_inputs(job, inputs, True, pool, self.reporter))
        else:
            yield from enumerate(tag_inputs(job, inputs, True, ThisProcess(job), self.reporter))

    def _stage(
        self,
        staging: Staging,
        source: Input,
        new: NewSource,
        chunks: Iterable[Chunk],
        recipe: Recipe,
    ) -> None:
        about = new.about
        about |= {"sketch": [], "layers": [], "markup": ""}
        for chunk in chunks:
            about |= {"format": chunk.input_format, "left_out": dict(chunk.left_out or {})}
            about["is_imported"] = self.reading.keeps_tags and chunk.input_format == "tagged"
            if chunk.input_format in ("xml", "conllu"):
                about["markup"] = chunk.input_format
            if not chunk.tokens:
                continue
            blocks, sketch, layers, is_treebank = pickle.loads(chunk.data)
            if about["is_imported"] or not recipe.model:
                self._check_tags(source, blocks[0], recipe, about["is_imported"])
            about["sketch"] = about["sketch"] or sketch
            about["layers"] = list(dict.fromkeys([*about["layers"], *layers]))
            about["markup"] = "conllu" if is_treebank else about["markup"]
            for block in blocks:
                staging.add_block(new, block)

    def _check_tags(
        self, source: Input, block: PackedBlock, recipe: Recipe, is_given: bool
    ) -> None:
        """Refuse a source that would bring a second tagset into the corpus."""
        if not is_given:
            problem = f"is not tagged, and no model has the tags of {self.path}"
            raise BadInput(f"{source.shown}: {problem}; make another corpus for it")
        if recipe.tags:
            uses, written = block.types["tag"].take(block.codes).strings(), recipe.tags.written()
            known = {tag for tag in set(uses) if written.meanings(tag)}
            if sum(map(known.__contains__, uses)) < LEAST_FIT * len(uses):
                problem = f"its tags are not the {recipe.tags.name} tags of {self.path}"
                remedy = "tag its words afresh with `agts tag`, or make another corpus"
                raise BadInput(f"{source.shown}: {problem}; {remedy}")

    def _note_places(self, corpus: CorpusFile, sources: Sequence[NewSource]) -> None:
        """Note where the inputs now lie, and put them in the order that they were given."""
        sql = "SELECT name, position, path FROM sources WHERE position NOT NULL"
        stored = {name: (position, path) for name, position, path in corpus.database.rows(sql)}
        sources = [source for source in sources if source.name in stored]
        positions = sorted(stored[source.name][0] for source in sources)
        rows = [(at, each.path, each.name) for at, each in zip(positions, sources, strict=True)]
        if rows := [row for row in rows if row[:2] != stored[row[2]]]:
            sql = "UPDATE sources SET position = ?, path = ? WHERE name = ? AND position NOT NULL"
            with corpus.database.writing():
                corpus.database.each(sql, rows)


def _unlisted(
    corpus: CorpusFile, metadata: Metadata | None, sources: Iterable[int | None]
) -> list[str]:
    """Return the ids of some sources' texts that a table of metadata has no row for."""
    texts = (text for source in sources for text in corpus.texts(source)) if metadata else ()
    return [
        t.name
        for t in texts
        if metadata and t.name not in metadata.rows and metadata.row(t.given) is None
    ]


def _as_bad_input(parts: Iterator[bytes]) -> Iterator[bytes]:
    try:
        yield from parts
    except (AgtsError, OSError) as error:
        raise BadInput(str(error)) from None
