"""Report every problem in rule files, patterns and wordlists, and measure rules.

With no FILE, check a model's own files; with no --model either, those of every shipped model.
With --gold, a FILE's rules are laid on top of the model, as --rules lays them.
"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from agts.cli.options import add_model_options, check_model_options, whole_number
from agts.cli.progress import progress_bar
from agts.cli.rules.corpus import add_gold_options, read_parts
from agts.cli.rules.report import report_as_json, show_diagnostics, show_report
from agts.errors import AgtsError, error_at
from agts.model.folder import SHIPPED, WEIGHTS, read_folder
from agts.model.model import Model
from agts.pipeline.engine import OWN_TAGSET, Engine, Options, UserFile
from agts.tagger import MODEL_OF_TAGSET
from agts.training.rules.check import KINDS, Checker, Kind, kind_of, model_files, read_the_rest
from agts.training.rules.trial import Trial, TrialReport

JSON_FORMAT = 1

_READ_WITH_THE_MODEL = (
    "model.toml",
    "tokeniser.toml",
    "tagset.tsv",
    "matrix.tsv",
    "stems.txt",
    "regular.txt",
    "lemmas.txt",
    "lemma-rules.txt",
    WEIGHTS,
)
_READ_BY_TRAINING = {".hints": "--hints", ".map": "--convert"}

_Files = list[tuple[UserFile, Kind]]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="*",
        type=Path,
        help="rules, patterns, a wordlist, matrix adjustments, a .layer file, or a model's folder",
    )
    parser.add_argument("--strict", action="store_true", help="exit 1 on warnings too")
    parser.add_argument("--json", action="store_true", help="write one JSON object")
    parser.add_argument(
        "--gold",
        metavar="CORPUS",
        type=Path,
        action="append",
        help="measure each rule on this tagged file or folder; can be repeated",
    )
    parser.add_argument(
        "--examples",
        metavar="N",
        type=whole_number,
        default=3,
        help="with --gold, how many of each rule's leaks to show (default 3)",
    )
    add_gold_options(parser)
    add_model_options(parser)


def run(args: Namespace) -> int:
    check_model_options(args)
    if not args.gold and (args.held_out or args.corpus_format):
        args.usage_error(f"--{'held-out' if args.held_out else 'corpus-format'} needs --gold")
    work = _files_by_model(args)
    if args.gold and len(work) > 1:
        args.usage_error("--gold measures one model at a time; choose it with --model")
    diagnostics = []
    for model, files in work:
        checker = Checker(model, _of_kind("wordlist", _not_the_models(model, files)), args.tagset)
        found = [each for file, kind in files for each in checker.check(file, kind)]
        is_whole = not args.files or set(model_files(model)) <= set(files)
        if is_whole and not any(each.severity == "error" for each in found):
            read_the_rest(model)
        diagnostics += found
    diagnostics = list(dict.fromkeys(diagnostics))  # The models share the layers' files.
    has_errors = any(each.severity == "error" for each in diagnostics)
    checked = list(dict.fromkeys(file.path for _, files in work for file, _ in files))
    if not args.json:
        show_diagnostics(diagnostics, len(checked))

    report = _measure(*work[0], args) if args.gold and not has_errors else None
    if args.json:
        result = {
            "format": JSON_FORMAT,
            "files": checked,
            "diagnostics": [each.as_json() for each in diagnostics],
        }
        print(json.dumps(result | ({"gold": report_as_json(report)} if report else {}), indent=1))
    elif report:
        show_report(report)
    return int(has_errors or (args.strict and bool(diagnostics)))


def _to_check(path: Path) -> Path:
    """A file that can only be read as part of its model stands for the model's folder."""
    if path.is_file() and (flag := _READ_BY_TRAINING.get(path.suffix)):
        raise error_at(path, None, f"is checked as training reads it; give it to agts train {flag}")
    in_a_model = path.is_file() and (path.parent / "model.toml").is_file()
    return path.parent if in_a_model and path.name in _READ_WITH_THE_MODEL else path


def _model_of(path: Path) -> str | Path:
    """The model that a file belongs to, by where it lies or what it is called."""
    if path.is_dir():
        return path
    if (path.parent / "model.toml").is_file():
        return path.parent
    name = path.stem.removesuffix("-classes")
    return name if name in SHIPPED else SHIPPED[0]


def _files_by_model(args: Namespace) -> list[tuple[Model, _Files]]:
    chosen = args.model or MODEL_OF_TAGSET.get(args.tagset)
    paths_of: dict[str | Path, list[Path]] = {}
    for path in map(_to_check, args.files):
        name = path if path.is_dir() else chosen or _model_of(path)
        paths_of.setdefault(name, []).append(path)
    extras = [(UserFile.read(path), KINDS["wordlist"]) for path in args.wordlist]
    extras += [(UserFile.read(path), KINDS["rules"]) for path in args.rules]
    extras += [(UserFile.read(path), KINDS["matrix"]) for path in args.matrix]
    if not paths_of:
        usual = SHIPPED[:1] if args.gold or extras or args.tagset != OWN_TAGSET else SHIPPED
        paths_of = {name: [] for name in ([chosen] if chosen else usual)}

    work = []
    for name, paths in paths_of.items():
        model = Model(read_folder(name))
        named = [UserFile.read(path) for path in paths if not path.is_dir()]
        files = model_files(model) if len(named) < len(paths) or not (paths or extras) else []
        files += [*extras, *((file, kind_of(file)) for file in named)]
        work.append((model, list(dict.fromkeys(files))))
    return work


def _of_kind(name: str, files: _Files) -> list[UserFile]:
    return [file for file, kind in files if kind is KINDS[name]]


def _not_the_models(model: Model, files: _Files) -> _Files:
    own = {Path(file.path).resolve() for file, _ in model_files(model)}
    return [(file, kind) for file, kind in files if Path(file.path).resolve() not in own]


def _measure(model: Model, files: _Files, args: Namespace) -> TrialReport:
    overlays = _not_the_models(model, files)
    options = Options(
        tagset=args.tagset,
        scorer=args.scorer,
        no_rules=args.no_rules,
        cutoff=args.cutoff,
        delta=args.delta,
        wordlists=_of_kind("wordlist", overlays),
        rules=_of_kind("rules", overlays),
        matrices=_of_kind("matrix", overlays),
    )
    engine = Engine(model, options)
    if any(rule.of_classes for rule in engine.grammar.rules):
        raise AgtsError(
            "--gold cannot measure a rule that names a word class; "
            "compare agts eval --tagset upos with and without --rules"
        )
    beneath = {path.resolve() for path in args.rules} if args.files else set()
    paths = {Path(file.path).resolve() for file, _ in files} - beneath
    trial = Trial(engine, paths)
    if not trial.numbers:
        raise AgtsError("--gold measures rules, and there are none; name a rule file")
    with progress_bar() as progress:
        return trial.report(read_parts(args.gold, engine, args), args.examples, progress)
