"""Reading a request's JSON, which is checked before anything relies on it."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from flask import request

from agts.errors import AgtsError

_Form = TypeVar("_Form", bound=tuple[Any, ...])
_TYPE_NAMES = {str: "a string", int: "a whole number", bool: "true or false"}


def body() -> dict[str, Any]:
    try:
        value = request.get_json(force=True, silent=True)
    except RecursionError:
        value = None
    if not isinstance(value, dict):
        raise AgtsError('the body is not a JSON object; send, say, {"text": "It works."} in UTF-8')
    return value


def member(members: Mapping[str, Any], name: str, kind: type) -> Any:
    """Return a member of a JSON object. Raises AgtsError unless it is of this type.

    The type may be `tuple[X, ...]`, for a list of strings, of numbers or of forms.
    """
    if get_origin(kind) is tuple:
        item = get_args(kind)[0]
        return tuple(member({name: each}, name, item) for each in member(members, name, list))
    if hasattr(kind, "_fields"):
        return filled(kind, member(members, name, dict))
    if type(members.get(name)) is not kind:
        raise AgtsError(f'"{name}" must be {_TYPE_NAMES.get(kind, f"a {kind.__name__}")}')
    return members[name]


def filled(form: type[_Form], members: Mapping[str, Any] | None = None) -> _Form:
    """Make a NamedTuple from the members of the body, or from `members`. It ignores any others."""
    given = body() if members is None else members
    defaults: Mapping[str, object] = form._field_defaults  # type: ignore[attr-defined]
    wanted = get_type_hints(form).items()
    values = {
        name: member(given, name, kind)
        for name, kind in wanted
        if name in given or name not in defaults
    }
    return form(**values)
