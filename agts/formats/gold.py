"""A sentence of a tagged corpus, whichever format it came from."""

from dataclasses import dataclass


@dataclass
class GoldSentence:
    """Never empty. Each list is by token; one is None where the corpus does not give it."""

    words: list[str]
    tags: list[str]
    text_id: str = ""
    path: str = ""
    lines: list[int] | None = None
    upos: list[str] | None = None
    lemmas: list[str] | None = None
    space_after: list[bool] | None = None
    opens_paragraph: bool = False
