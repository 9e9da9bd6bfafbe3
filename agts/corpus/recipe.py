"""What a corpus was tagged with: its model, options, wordlists and rules, as it stores them."""

import atexit
import json
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cache
from io import BytesIO
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from agts.annotate.layer_files import LISTS
from agts.corpus.tagging import TagsAsWritten
from agts.model.folder import SHIPPED, find_folder
from agts.pipeline.engine import OWN_TAGSET, Options, UserFile
from agts.tagger import Tagger

USER_FILES = ("wordlists", "rules", "matrices")
"""The options that are lists of a user's files."""
_KINDS = ("wordlist", "rule file", "matrix file")
_SWITCHES = {name: name.replace("_", "-") for name in ("scorer", "no_rules", "cutoff", "delta")}
_SWITCHES |= {"feats_like": "feats-like", "layers": "with"}
_MODEL_SUFFIXES = (".txt", ".tsv", ".toml", ".cfgr", ".map", ".md", ".npz", ".layer")


class Recipe(NamedTuple):
    model: str = ""
    """A shipped model, or the name of the user's. It is empty if no model has the corpus's tags."""
    is_own_model: bool = False
    """Whether the corpus holds a copy of the model."""
    fingerprint: str = ""
    """Of the model's files."""
    options: Options = Options()
    tags: TagsAsWritten | None = None
    versions: tuple[str, ...] = ()
    """The releases of agts that tagged its texts."""

    @classmethod
    def of(cls, tagger: Tagger) -> "Recipe":
        path, options = tagger.model.folder.path, tagger.engine.options
        is_own = not any(path == find_folder(name) for name in SHIPPED)
        name = path.resolve().name
        spelling = "" if options.tagset == OWN_TAGSET else options.tagset
        tags = TagsAsWritten(tagger.tagset.text(), spelling, spelling or name)
        return cls(name, is_own, tagger.model.fingerprint, options, tags, (this_version(),))

    @classmethod
    def from_json(cls, text: str) -> "Recipe":
        stored = json.loads(text)
        options = stored["options"]
        options |= {name: [UserFile(*file) for file in options[name]] for name in USER_FILES}
        tags = stored["tags"] and TagsAsWritten(*stored["tags"])
        own = {"options": Options(**options), "tags": tags, "versions": tuple(stored["versions"])}
        return cls(**stored | own)

    def as_json(self) -> str:
        return json.dumps(self._asdict() | {"options": asdict(self.options)})

    def tags_alike(self, other: "Recipe") -> bool:
        """Say whether the two would tag any text alike, wherever the user's files lie."""
        return (self.fingerprint, self._essentials()) == (other.fingerprint, other._essentials())

    def with_layers_of(self, other: "Recipe") -> "Recipe":
        return self._replace(options=replace(self.options, layers=other.options.layers))

    def changes_from(self, old: "Recipe") -> str:
        """Return what differs, as a clause: `the wordlist w.txt is new`."""
        changes = []
        if self.model != old.model:
            changes.append(f"the model is {self.model}, not {old.model or 'unknown'}")
        elif self.fingerprint != old.fingerprint:
            changes.append(f"the {self.model} model is another version")
        if self.tags and old.tags and self.options.tagset != old.options.tagset:
            changes.append(f"the tagset is {self.tags.name}, not {old.tags.name}")
        ours, theirs = self._essentials(), old._essentials()
        for kind, name in zip(_KINDS, USER_FILES, strict=True):
            new, had = dict(getattr(ours, name)), dict(getattr(theirs, name))
            for file in dict.fromkeys([*new, *had]):
                how = "has changed" if file in had else "is new"
                if new.get(file) != had.get(file):
                    changes.append(f"the {kind} {file} {how if file in new else 'is left out'}")
        changes += [
            f"--{option} differs"
            for name, option in _SWITCHES.items()
            if getattr(ours, name) != getattr(theirs, name)
        ]
        return ", and ".join(changes) or "the user's files are in another order"

    def _essentials(self) -> Options:
        options = self.options
        wordlists, rules, matrices = (
            [UserFile(file_name(path), text) for path, text in getattr(options, name)]
            for name in USER_FILES
        )
        layers = sorted(set(options.layers))
        return replace(options, wordlists=wordlists, rules=rules, matrices=matrices, layers=layers)

    def user_files(self) -> Iterator[tuple[str, str]]:
        """Yield the kind and the name of each of the user's files: `("wordlist", "w.txt")`."""
        for kind, name in zip(_KINDS, USER_FILES, strict=True):
            yield from ((kind, file_name(path)) for path, _ in getattr(self.options, name))


def file_name(path: str) -> str:
    """Return the last part of a path that was written on any system."""
    return PureWindowsPath(path).name


@cache
def this_version() -> str:
    from importlib.metadata import version

    return version("agts")


def zipped_model(folder: Path) -> bytes:
    """Return a copy of a user's model, for a corpus to hold."""
    files = [*folder.iterdir(), *(folder / LISTS.name).glob("*.txt")]
    with zipfile.ZipFile(data := BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in sorted(filter(Path.is_file, files)):
            if file.suffix in _MODEL_SUFFIXES:
                archive.writestr(file.relative_to(folder).as_posix(), file.read_bytes())
    return data.getvalue()


@cache
def unzipped_model(data: bytes, name: str) -> Path:
    """Return a folder that holds a corpus's own model until this process ends."""
    scratch = tempfile.mkdtemp(prefix="agts-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    folder = Path(scratch, file_name(name).strip(".") or "model")
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            archive.extractall(folder)
    except zipfile.BadZipFile as error:
        raise ValueError(error) from None
    return folder
