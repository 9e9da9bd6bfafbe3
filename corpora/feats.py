"""Learns feats.txt for finished shipped models: `python -m corpora.feats MODEL...`.

corpora/build.py ends with this step. The features come from the training parts of EWT and GUM,
without the documents of GUM that are for non-commercial use.
"""

import sys
from pathlib import Path

from agts.formats.tagged.reader import read_corpus
from agts.model.folder import read_folder
from agts.training.feats import learn_feats

NON_COMMERCIAL = tuple(
    f"GUM_{genre}_" for genre in ("essay", "fiction", "letter", "podcast", "whow")
)


def build_feats(name: str, corpora: Path) -> None:
    treebanks = {}
    for treebank in ("ewt", "gum"):
        sentences = read_corpus([corpora / treebank / "train.conllu.gz"]).sentences
        treebanks[treebank] = [s for s in sentences if not s.text_id.startswith(NON_COMMERCIAL)]
    folder = read_folder(name)
    for file, text in learn_feats(folder, treebanks).items():
        folder.path_of(file).write_bytes(text.encode())


if __name__ == "__main__":
    for model in sys.argv[1:] or sys.exit(__doc__):
        build_feats(model, Path(__file__).parents[2] / "shared" / "corpora")
