"""What a query can ask about a token, and the values that each such attribute has in a batch."""

from collections.abc import Iterable

from agts.annotate import LAYERS
from agts.annotate.layer_files import FIELDS as FIELD_OF_LAYER
from agts.arrays.column import Column
from agts.core.batch import Tagged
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
