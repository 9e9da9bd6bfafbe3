"""What a saved table says of how it was made, so that a study can report and repeat it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from agts.jobs.inputs import Input
from agts.tagger import Tagger

if TYPE_CHECKING:
    from agts.corpus.recipe import Recipe


def provenance(
    tagger: Tagger, inputs: Sequence[Input], options: Mapping[str, object]
) -> list[tuple[str, str]]:
    """Return names and values: this version, what tagged the text, and the options that are set."""
    from agts.corpus.file import CorpusFile
    from agts.corpus.recipe import Recipe, this_version

    about = [("agts version", this_version())]
    if not all(each.stored for each in inputs):
        about += _of_recipe(Recipe.of(tagger))
        about.append(("note", "a file that was tagged already keeps its own tags"))
    for path, shown in {each.path or "": each.shown for each in inputs if each.stored}.items():
        with CorpusFile(path) as corpus:
            recipe = corpus.recipe or Recipe()
            about += [("corpus file", shown), ("tagged by agts", ", ".join(recipe.versions))]
            about += [*_of_recipe(recipe), ("decisions", str(len(corpus.decisions())))]
    for name, value in options.items():
        values = value if isinstance(value, list | tuple) else [value]
        about += [
            (name.replace("_", " "), "yes" if each is True else str(each))
            for each in values
            if each is not None and each is not False and each != ""
        ]
    return about


def _of_recipe(recipe: "Recipe") -> Iterator[tuple[str, str]]:
    if not recipe.model:
        yield "model", "none: the text came with its tags"
        return
    yield "model", recipe.model
    yield "model fingerprint", recipe.fingerprint
    yield "tagset", recipe.tags.name if recipe.tags else recipe.options.tagset
    yield "scorer", recipe.options.scorer or "the model's own"
    if recipe.options.scorer == "lexical":
        yield "delta", str(recipe.options.delta)
    yield from recipe.user_files()
