"""`agts.load`."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from agts.engine import OWN_TAGSET, Options, Overlay
from agts.folder import read_folder
from agts.layers import chosen_layers
from agts.model import Model
from agts.scoring.scorers import DELTA
from agts.tagger import Tagger

_Path = str | PathLike[str]


def load(
    model: _Path | None = None,
    *,
    tagset: str = OWN_TAGSET,
    scorer: str | None = None,
    wordlists: _Path | Iterable[_Path] = (),
    rules: _Path | Iterable[_Path] = (),
    matrices: _Path | Iterable[_Path] = (),
    no_rules: bool = False,
    cutoff: float | None = None,
    delta: float = DELTA,
    layers: str | Iterable[str] = (),
) -> Tagger:
    """A tagger for `"lob"`, `"penn"` or a model folder. The options are those of `agts tag`.

    Without a model, the tagsets `penn` and `upos` choose `penn`, and any other `lob`.
    """
    if model is None:
        model = "penn" if tagset in ("penn", "upos") else "lob"
    options = Options(
        tagset=tagset,
        scorer=scorer,
        no_rules=no_rules,
        cutoff=cutoff,
        delta=delta,
        wordlists=_overlays(wordlists),
        rules=_overlays(rules),
        matrices=_overlays(matrices),
        layers=chosen_layers(layers),
    )
    return Tagger(Model(read_folder(model)), options)


def _overlays(paths: _Path | Iterable[_Path]) -> list[Overlay]:
    each = [paths] if isinstance(paths, str | PathLike) else paths
    return [Overlay.read(Path(path)) for path in each]
