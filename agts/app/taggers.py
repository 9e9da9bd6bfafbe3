"""The tagsets that the app offers, their taggers, and checking a user's wordlist and rules."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from agts.corpus.recipe import Recipe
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
def tagger_for(model: str, tagset: str) -> Tagger:
    """Return a shipped model's tagger."""
    return Tagger(_model(model), Options(tagset))


def choice_of(recipe: Recipe) -> str:
    """Return the choice that a corpus was tagged with, or nothing if the app does not offer it."""
    own = recipe.model, recipe.options.tagset
    fitting = (name for name, choice in TAG_CHOICES.items() if choice[:2] == own)
    return "" if recipe.is_own_model else next(fitting, "")


def as_one_text(files: Sequence[UserFile]) -> str:
    """Return a corpus's wordlists, or its rules, as their editor shows them."""
    return "\n".join(file.text for file in files).replace("\r\n", "\n")


class TaggerForm(NamedTuple):
    """What the Texts screen says about tagging. The names are those of its controls."""

    tags: str = DEFAULT_CHOICE
    """One of `TAG_CHOICES`, or nothing for whatever the corpus has."""
    wordlist: str = ""
    rules: str = ""

    def diagnostics(self, own: Tagger | None) -> list[Diagnostic]:
        """Return what `agts rules check` finds. The files are called `wordlist` and `rules`."""
        model, options = self._base(own)
        wordlists = _files("wordlist", self.wordlist)
        checker = Checker(model, wordlists, options.tagset)
        files = [*wordlists, *_files("rules", self.rules)]
        return [each for file in files for each in checker.check(file, KINDS[file.path])]

    def tagger(self, own: Tagger | None) -> Tagger:
        """Return the tagger that is asked for. It keeps the other options of a corpus's `own`."""
        model, options = self._base(own)
        if (self.wordlist + self.rules).strip():
            found = self.diagnostics(own)
            if any(each.severity == "error" for each in found):
                raise UserFileError(found)
        had = own.engine.options if own else options
        wordlists = _edited("wordlist", self.wordlist, had.wordlists)
        options = replace(
            options, wordlists=wordlists, rules=_edited("rules", self.rules, had.rules)
        )
        return own if own and (own.model, had) == (model, options) else Tagger(model, options)

    def _base(self, own: Tagger | None) -> tuple[Model, Options]:
        if own and self.tags in ("", choice_of(Recipe.of(own))):
            return own.model, own.engine.options
        if (choice := TAG_CHOICES.get(self.tags or DEFAULT_CHOICE)) is None:
            raise AgtsError(f"choose the tags from {', '.join(TAG_CHOICES)}")
        layers = own.engine.options.layers if own else ()
        return _model(choice.model), Options(choice.tagset, layers=layers)


def _edited(name: str, text: str, had: Sequence[UserFile]) -> Sequence[UserFile]:
    """Files that were not edited keep their names, so that nothing is tagged again for them."""
    return had if text.strip() == as_one_text(had).strip() else _files(name, text)


def _files(name: str, text: str) -> list[UserFile]:
    return [UserFile(name, text)] if text.strip() else []
