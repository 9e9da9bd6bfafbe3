"""Texts that a Python caller holds in memory, such as a column of a data frame."""

from typing import Any


def text_of(value: Any, key: object) -> str:
    """Return a string as it is, and an empty one for None, NaN or pandas's NA.

    Raises TypeError for anything else, and names it by its `key`.
    """
    if isinstance(value, str):
        return value
    try:
        is_missing = value is None or bool(value != value)
    except TypeError:  # pandas's NA is neither equal nor unequal to itself.
        is_missing = True
    except ValueError:  # It is an array.
        is_missing = False
    if not is_missing:
        raise TypeError(f"the text {key!r} is {value!r:.40}, which is not a string")
    return ""
