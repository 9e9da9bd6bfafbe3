"""Finding a Hugging Face model on disk, or downloading it."""

import sys
from pathlib import Path
from typing import Any, NamedTuple

import huggingface_hub
import transformers

from agts.errors import AgtsError

MOST_LAYERS = 8
"""Higher layers say more of meaning and less of grammar, so they are not loaded."""


class Pretrained(NamedTuple):
    model: Any
    tokeniser: Any
    revision: str
    """Empty for a model in a folder."""


def load_pretrained(name: str, revision: str = "") -> Pretrained:
    """Load a model by its name or folder.

    Nothing is asked of the network once the model is in Hugging Face's cache.
    """
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    huggingface_hub.logging.set_verbosity_error()
    try:
        return _load(name, revision, local_files_only=True)
    except Exception as error:  # The libraries raise a dozen kinds for a missing or damaged file.
        if Path(name).is_dir():
            raise AgtsError(f"{name}: is no Hugging Face encoder ({_reason(error)})") from None
    if not huggingface_hub.is_offline_mode():
        print(f"agts: downloading the encoder {name} from Hugging Face, once", file=sys.stderr)
    try:
        return _load(name, revision, local_files_only=False)
    except Exception as error:
        raise AgtsError(
            f"cannot get the encoder {name} from Hugging Face ({_reason(error)}); check its name "
            "and the network, or copy it from another machine's Hugging Face cache"
        ) from None


def _load(name: str, revision: str, local_files_only: bool) -> Pretrained:
    where = {"revision": revision or None, "local_files_only": local_files_only}
    config = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False, **where)
    found = _commit_of(name, revision)
    config.num_hidden_layers = min(config.num_hidden_layers, MOST_LAYERS)
    tokeniser = transformers.AutoTokenizer.from_pretrained(name, trust_remote_code=False, **where)
    if config.is_encoder_decoder or not tokeniser.is_fast or tokeniser.pad_token is None:
        raise ValueError("it is not of BERT's kind")
    model = transformers.AutoModel.from_pretrained(
        name, config=config, trust_remote_code=False, **where
    )
    return Pretrained(model.float().eval(), tokeniser, found)


def _commit_of(name: str, revision: str) -> str:
    """Return the commit of a model in the cache, which keeps each in a folder named after it."""
    if Path(name).is_dir():
        return revision
    config = huggingface_hub.try_to_load_from_cache(name, "config.json", revision=revision or None)
    return Path(config).parent.name if isinstance(config, str) else revision


def _reason(error: Exception) -> str:
    return str(error).strip().split("\n")[0].split(". ")[0][:120].rstrip(".")
