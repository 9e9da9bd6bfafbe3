"""The tagsets that the app offers, their taggers, and checking a user's wordlist and rules."""

from functools import cache, lru_cache
from typing import NamedTuple

from agts.errors import AgtsError
from agts.files.diagnostics import Diagnostic
from agts.model.folder import read_folder
from agts.model.model import Model
from agts.pipeline.engine import OWN_TAGSET, Options, UserFile
from agts.tagger import Tagger
from agts.training.rules.check import KINDS, Checker


class TagChoice(NamedTuple):
    model: str
    tagset: str
    label: str
    purpose: str
    noun: str
    """Its tag for a singular noun, for the examples of a wordlist and a rule."""


TAG_CHOICES = {
    "upos": TagChoice("penn", "upos", "Word classes", "17 plain classes, for teaching", "NOUN"),
    "c5": TagChoice("claws", "c5", "C5, as in the BNC", "About 60 tags, as in BNC1994", "NN1"),
    "c7": TagChoice("claws", OWN_TAGSET, "C7, as in CLAWS", "Finer tags, as in COCA", "NN1"),
    "penn": TagChoice("penn", OWN_TAGSET, "Penn, as in TagAnt", "Most software reads it", "NN"),
    "lob": TagChoice("lob", OWN_TAGSET, "LOB, as in AGTS", "For the LOB and Brown family", "NN"),
}
DEFAULT_CHOICE = "lob"


class UserFileError(AgtsError):
    """A wordlist or rules with mistakes, each of which has its line."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        first = next(each for each in diagnostics if each.severity == "error")
        super().__init__(f"{first.span}: {first.message}; {first.remedy}")
        self.diagnostics = diagnostics


@cache
def _model(name: str) -> Model:
    return Model(read_folder(name))


@lru_cache(maxsize=8)
def tagger_for(model: str, tagset: str, wordlist: str = "", rules: str = "") -> Tagger:
    """Return a shipped model's tagger, with the user's wordlist and rules, given as text."""
    found = check_user_files(model, tagset, wordlist, rules)
    if any(each.severity == "error" for each in found):
        raise UserFileError(found)
    options = Options(tagset, wordlists=_files("wordlist", wordlist), rules=_files("rules", rules))
    return Tagger(_model(model), options)


def check_user_files(model: str, tagset: str, wordlist: str, rules: str) -> list[Diagnostic]:
    """Return what `agts rules check` finds. The files are called `wordlist` and `rules`."""
    wordlists = _files("wordlist", wordlist)
    checker = Checker(_model(model), wordlists, tagset)
    files = [*wordlists, *_files("rules", rules)]
    return [each for file in files for each in checker.check(file, KINDS[file.path])]


def _files(name: str, text: str) -> list[UserFile]:
    return [UserFile(name, text)] if text.strip() else []
