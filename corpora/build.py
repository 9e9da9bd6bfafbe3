"""Builds the shipped models: `python -m corpora.build [penn] [claws] [lob]`.

It is `agts train --like MODEL --teach RAW`, with more learned from outside the training text: the
wider vocabulary, the lemmas of WordNet's words, and for lob, which Brown cannot teach them, UD
classes and lemmas from EWT and GUM. The models share one choice of raw text and its vectors.
"""

from argparse import ArgumentParser
from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple

from agts.cli.progress import progress_bar
from agts.core.batch import Words
from agts.core.entry import LEAST_SHARE, Entry
from agts.core.tagset import Tagset
from agts.formats.tagged.gold import GoldSentence
from agts.formats.tagged.reader import read_corpus
from agts.model.folder import Folder, read_texts
from agts.model.model import Model
from agts.pipeline.engine import Engine, Options
from agts.scoring.deep import ENCODER
from agts.training.counts import gold_tags
from agts.training.gold import read_gold
from agts.training.lemmas.learn import learn_lemmas
from agts.training.lists.wider import wider_counts
from agts.training.lists.wordlists import entries_text
from agts.training.saving import save
from agts.training.tag_mapping.conversion import Conversion
from agts.training.teacher.teach import Teaching, teach
from agts.training.train import Plan, lemma_examples, retagged, toml_text
from agts.training.weights.calibration import best_power, cautious_power
from corpora.feats import NON_COMMERCIAL, build_feats

HERE = Path(__file__).parent
UD = ("ewt/train.conllu.gz", "gum/train.conllu.gz")
REVISION = "e2da8e2f811d1448a5b465c236feacd80ffbac7b"
KEPT_FILES = (
    "tagset.tsv",
    "tokeniser.toml",
    "patterns.txt",
    "extra.txt",
    "variants.txt",
    "TERMS.md",
)


class Recipe(NamedTuple):
    conversion: str | None
    is_from_brown: bool = False
    """Otherwise it is from the documents of EWT and GUM that allow commercial use."""
    marks: Mapping[str, set[str]] = {}


# EWT tags these as commas. The Penn Treebank and GUM do not, and raw text is to follow them.
_NO_COMMAS = {";": {":"}, "—": {":"}, "--": {":", "HYPH", "NFP", "SYM"}}
RECIPES = {
    "penn": Recipe(None, marks=_NO_COMMAS),
    "claws": Recipe("ud-to-c7.map"),
    "lob": Recipe("brown-to-lob.map", is_from_brown=True),
}


def build(name: str, corpora: Path, wordnet: Path, work: Path) -> None:
    recipe, path = RECIPES[name], HERE.parent / "wordlists" / name
    agid = [corpora / "scowl" / "infl.txt.gz", HERE / "new-words.txt"]
    treebanks = [corpora / each for each in UD]
    others = treebanks if recipe.is_from_brown else []
    written = {file: text for file, text in read_texts(path).items() if file in KEPT_FILES}
    counts = wider_counts(HERE / f"wider-{name}.map", others, wordnet, agid)
    written["wider.txt"] = _wider(counts, Tagset.read(path / "tagset.tsv"))
    conversion = Conversion.read(HERE / recipe.conversion) if recipe.conversion else None
    plan = Plan(written=written, feats=False, conversion=conversion, about=_about(name))

    ud = read_corpus(treebanks)
    commercial = [each for each in ud.sentences if not each.text_id.startswith(NON_COMMERCIAL)]
    raw = sorted(map(str, (corpora / "raw").glob("*.txt.gz")))
    teaching = Teaching(raw, work, ENCODER, REVISION, marks=recipe.marks)
    with progress_bar(is_long=True) as progress:
        if recipe.is_from_brown:
            brown = read_corpus([corpora / "brown" / "train"])
            folder = teach(brown, plan, replace(teaching, classes_from=commercial), progress)
            with_lemmas = _agreed(folder, ud.sentences)
        else:
            folder = teach(ud._replace(sentences=commercial), plan, teaching, progress)
            with_lemmas = conversion.apply(commercial) if conversion else commercial
    inflections = HERE / f"inflections-{name}.txt"
    lemmas = learn_lemmas(lemma_examples(with_lemmas), inflections, wordnet, agid)
    settings = calibrated(folder, name, corpora)
    save(replace(folder, texts={**folder.texts, **lemmas, "model.toml": settings}), path)
    build_feats(name, corpora)


def calibrated(folder: Folder, name: str, corpora: Path) -> str:
    """Return model.toml with `context` calibrated on the dev corpus where it can be least sure.

    Users' text is further from train than any dev corpus is, and false certainty hides errors.
    """
    engine = Engine(Model(folder), Options(no_rules=True))

    def power_on(corpus: Path) -> float:
        gold = read_gold([corpus], engine.model)
        lattice = engine.word_table.lattice(Words.of([sentence.words for sentence in gold]))
        tags = gold_tags(gold, engine.model.tagset)
        return cautious_power(
            lattice, tags, engine.scorer, best_power(lattice, tags, engine.scorer)
        )

    is_brown = RECIPES[name].is_from_brown
    dev = ["brown/dev"] if is_brown else [each.replace("train", "dev") for each in UD]
    power = min(power_on(corpora / each) for each in dev)
    settings = folder.settings
    # The teacher's factor is divided by this power, so the power of `deep` follows it.
    deep = round(settings["calibration"]["deep"] * power / engine.power, 3)
    settings["calibration"] |= {"context": power, "deep": deep}
    return toml_text(settings)


def _about(name: str) -> dict[str, object]:
    """Return the top of a model's model.toml."""
    sources = [
        "UD English EWT, train (the UD English EWT contributors)",
        "GUM, train (Amir Zeldes and the GUM annotators)",
        "Openly licensed raw text, tagged by the teacher",
        "Open-class words and lemmas: WordNet 3.0 (Princeton University)",
        "Inflections and British spellings: AGID and VarCon (Kevin Atkinson and others)",
    ]
    if RECIPES[name].is_from_brown:
        sources.insert(0, "The Brown Corpus, train (W. N. Francis and H. Kučera, Brown University)")
        terms = "Non-commercial use only: see TERMS.md"
    else:
        sources[1] += ", without its non-commercial documents"
        terms = "CC BY-SA 4.0, which allows commercial use: see TERMS.md"
    command = f"python -m corpora.build {name}"
    return {"rules": name, "command": command, "sources": sources, "terms": terms}


def _wider(counts: dict[str, dict[str, float]], tagset: Tagset) -> str:
    entries = {}
    for word, by_name in counts.items():
        by_number = {tagset.number[tag]: count for tag, count in by_name.items()}
        entries[word] = Entry.of(by_number, LEAST_SHARE, sum(by_name.values()))
    return entries_text("wider.txt", entries, tagset)


def _agreed(folder: Folder, ud: list[GoldSentence]) -> list[GoldSentence]:
    """Return the words of a treebank on whose tags a model agrees, with their lemmas."""
    tagset = Model(folder).tagset
    penn = dict(zip(tagset.names, tagset.spelt("penn"), strict=True))
    agreed = []
    for ours, theirs in zip(retagged(ud, folder), ud, strict=True):
        same = [
            penn[a] == b.replace("VBP", "VB") or penn[a] == b
            for a, b in zip(ours.tags, theirs.tags, strict=True)
        ]
        words, tags, lemmas = (
            list(compress(each, same)) for each in (ours.words, ours.tags, ours.lemmas or ())
        )
        agreed.append(GoldSentence(words, tags, lemmas=lemmas))
    return agreed


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help="penn, claws, lob (default all)")
    parser.add_argument("--corpora", type=Path, default=HERE.parents[1] / "shared" / "corpora")
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument(
        "--work",
        type=Path,
        default=HERE.parent / "build" / "teaching",
        help="where 16 GB of the encoder's vectors are kept, for a later run to start from",
    )
    args = parser.parse_args()
    if unknown := set(args.models) - set(RECIPES):
        parser.error(f"no shipped model is called {min(unknown)}")
    for name in args.models or RECIPES:
        build(name, args.corpora, args.wordnet, args.work)


if __name__ == "__main__":
    main()
