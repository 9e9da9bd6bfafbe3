"""Brings finished shipped models up to date without teaching: `python -m corpora.amend MODEL...`.

It applies the steps of corpora/build.py that need no teacher: the entries of extra.txt, the `word`
lines of inflections-*.txt, the evidence that a closed-class tag needs, and calibration. It also
copies the tag mapping, through which `agts eval` reads a treebank. The weights and the counts stay
as they are, so only a full build learns from a changed mapping. A second run changes nothing.
"""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from agts.core.tagset import Tagset
from agts.files.datafiles import escape
from agts.lexicon.wordlist import Wordlist, fields_by_key, format_entry
from agts.model.folder import CONVERSION, Folder, read_folder
from agts.model.model import Model
from agts.pipeline.engine import Engine, Options
from agts.training.gold import read_gold
from agts.training.lists.closed_classes import gold_uses, with_evidence_only
from agts.training.open_classes import is_shape_key
from agts.training.tag_mapping.conversion import Conversion
from corpora.build import HERE, RECIPES, UD, calibrated
from corpora.feats import NON_COMMERCIAL


def amend(name: str, corpora: Path) -> None:
    recipe, old = RECIPES[name], read_folder(name)
    texts, model = dict(old.texts), Model(old)
    tagset = model.tagset
    if recipe.conversion:
        texts[CONVERSION] = Conversion.read(HERE / recipe.conversion).text
    texts |= _with_extra_entries(texts, tagset)
    texts["lemmas.txt"] = _with_listed_lemmas(model, name)

    def folder() -> Folder:
        return replace(old, texts=dict(texts))

    train = [corpora / each for each in (["brown/train"] if recipe.is_from_brown else UD)]
    gold = read_gold(train, Model(folder()))
    uses = gold_uses(each for each in gold if not each.text_id.startswith(NON_COMMERCIAL))
    texts |= with_evidence_only(texts, tagset, uses)
    texts["model.toml"] = calibrated(folder(), name, corpora)
    for file, text in texts.items():
        if text != old.texts.get(file):
            old.path_of(file).write_bytes(text.encode())


def _with_extra_entries(texts: Mapping[str, str], tagset: Tagset) -> dict[str, str]:
    """Return the lists with each entry of extra.txt in place of the learned one."""
    extra = Wordlist("extra.txt", texts["extra.txt"], tagset)
    extra.check()
    lines = {key: format_entry(key, e, tagset) for key in extra.fields if (e := extra.get(key))}
    amended = {}
    for file, holds_shapes in (("special.txt", False), ("shapes.txt", True)):
        heading, *rest = texts[file].removesuffix("\n").split("\n")
        by_key = {key: line for line in rest for key in fields_by_key(line)}
        by_key |= {key: line for key, line in lines.items() if is_shape_key(key) == holds_shapes}
        keys = by_key if holds_shapes else sorted(by_key)
        amended[file] = "".join(f"{line}\n" for line in (heading, *map(by_key.__getitem__, keys)))
    listed = set(map(escape, lines))
    regular = (word for word in texts["regular.txt"].split("\n") if word not in listed)
    return amended | {"regular.txt": "\n".join(regular)}


def _with_listed_lemmas(model: Model, name: str) -> str:
    """Return lemmas.txt with each `word` line that the model does not obey yet."""
    lemmatiser = Engine(model, Options()).lemmatiser
    lines = (HERE / f"inflections-{name}.txt").read_text("utf-8").split("\n")
    listed = (line.split()[1:] for line in lines if line.startswith("word "))
    new = (
        f"{word} {lemma} {tag}\n"
        for word, lemma, *tags in listed
        for tag in tags
        if lemmatiser.lemma(word, tag) != lemma
    )
    return model.folder.text("lemmas.txt") + "".join(new)


if __name__ == "__main__":
    for model in sys.argv[1:] or sys.exit(__doc__):
        amend(model, HERE.parents[1] / "shared" / "corpora")
