"""The routes that the app's own screens use. They are private, and may change with the pages."""

from importlib import import_module

from flask import Blueprint

_MODULES = (
    "frame",
    "corpora",
    "texts",
    "read",
    "search",
    "count",
    "statistics",
    "audit",
    "register",
    "download",
)
"""Each has a blueprint called `routes`, which is served below /private."""


def blueprints() -> list[Blueprint]:
    return [import_module(f"{__name__}.{name}").routes for name in _MODULES]
