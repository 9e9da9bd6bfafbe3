"""The tags that the user sees, each with a gloss, in whichever tagset they asked for."""

from collections import defaultdict
from functools import cache
from importlib.resources import files

from agts.core.tagset import Tag, Tagset
from agts.model.folder import find_folder


def tags_as_written(tagset: Tagset, output_tagset: str) -> list[Tag]:
    """Describe each tag of an output tagset: from glosses.tsv, or by the tags it stands for."""
    sharing = defaultdict(list)
    for tag, spellings in zip(tagset.tags[1:], tagset.spelt(output_tagset)[1:], strict=True):
        for spelling in spellings.split():
            sharing[spelling].append(tag)
    glossed = _glosses(output_tagset)

    def described(name: str, tags: list[Tag]) -> Tag:
        tag = tags[0]._replace(name=name)
        if output_tagset == "upos":
            tag = tag._replace(spellings={"upos": name})
        if name in glossed:
            gloss, kind, examples = glossed[name]
            return tag._replace(gloss=gloss, kind=kind, examples=examples)
        if len(tags) == 1:
            return tag
        return tag._replace(gloss="stands for " + " ".join(t.name for t in tags), examples="")

    return [described(name, tags) for name, tags in sharing.items()]


@cache
def _glosses(output_tagset: str) -> dict[str, list[str]]:
    """Return the gloss, kind and examples of each tag that is known apart from any one model."""
    if output_tagset == "penn":
        tags = Tagset.read(find_folder("penn") / "tagset.tsv").tags
        return {tag.name: [tag.gloss, tag.kind, tag.examples] for tag in tags}
    text = files("agts.model").joinpath("glosses.tsv").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in text.splitlines())
    return {row[1]: row[2:] for row in rows if row[0] == output_tagset}
