"""What a query can ask about a token, and the values that each such attribute has in a batch."""

from collections.abc import Iterable, Sequence

from agts.annotate import LAYERS
from agts.annotate.layer_files import FIELDS as FIELD_OF_LAYER
from agts.arrays.column import Column
from agts.arrays.groups import Ints
from agts.core.batch import OF_TYPES, Tagged
from agts.core.fields import FIELDS
from agts.errors import AgtsError
from agts.formats.write.cells import words
from agts.searching.query import Query

LAYER_OF = {FIELD_OF_LAYER[layer]: layer for layer in LAYERS}
ATTRIBUTES = ("word", *FIELDS, *LAYER_OF)
ALIASES = {"pos": "tag", "xpos": "tag", **{layer: field for field, layer in LAYER_OF.items()}}


def layers_needed(queries: Iterable[Query]) -> list[str]:
    """Return the layers that a tagger must be loaded with to answer these queries."""
    asked = {condition.attribute for query in queries for condition in query.conditions}
    return [layer for field, layer in LAYER_OF.items() if field in asked]


def column_of(tagged: Tagged, attribute: str) -> Column:
    """Return each token's value of an attribute other than `p`."""
    if attribute == "word":
        return words(tagged.batch)
    if attribute in FIELDS:
        column: Column = getattr(tagged, attribute)
        return column
    if attribute not in tagged.layers:
        raise AgtsError(f"this text has no {attribute} column; tag it --with {LAYER_OF[attribute]}")
    return tagged.layers[attribute]


def values_of(tagged: Tagged, attribute: str) -> Sequence[str]:
    """Return the values that the batch's tokens have of an attribute, and perhaps others."""
    if tagged.typed and attribute in OF_TYPES:
        return tagged.typed.table.column(attribute).values
    return column_of(tagged, attribute).values


def strings_at(tagged: Tagged, attribute: str, tokens: Ints) -> list[str]:
    """Return some tokens' values. In a corpus file this costs nothing for the other tokens."""
    if tagged.typed and attribute in OF_TYPES:
        column, tokens = tagged.typed.table.column(attribute), tagged.typed.codes.take(tokens)
    else:
        column = column_of(tagged, attribute)
    return Column(column.values, column.codes.take(tokens)).strings()


def sentence_of(tagged: Tagged, tokens: Ints) -> Ints:
    """Return the sentence that each of some tokens is in."""
    return tagged.batch.words.token_offsets.searchsorted(tokens, "right") - 1
