import ast
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.conftest import ROOT

PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| ([^|]+) \| (`.*) \|$", PAGE[PAGE.index("## Layout") :], re.MULTILINE)
LEVEL = {name: level for level, row in enumerate(ROWS) for name in re.findall(r"`(\w+)`", row[1])}
PHASES = re.findall(r"`(\w+)`", dict(ROWS)["The phases"])


FILES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file
    for file in (ROOT / "agts").rglob("*.py")
}


@cache
def tree(module):
    return ast.parse(FILES[module].read_text(encoding="utf-8"))


@cache
def imported_by(module):
    """The package's modules that a module imports, in a function or only for types too."""
    found = set()
    for node in ast.walk(tree(module)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in FILES else node.module for name in names}
    return found & FILES.keys()


def imports():
    """For each top-level module or package: the others that it imports."""
    found = {}
    for module in FILES.keys() - {"agts", "agts.__main__"}:
        own = module.split(".")[1]
        others = {name.split(".")[1] for name in imported_by(module) - {"agts"}}
        found.setdefault(own, set()).update(others - {own})
    return found


def test_the_page_lists_every_module():
    assert set(imports()) == set(LEVEL)


def test_imports_point_down_and_have_no_cycle():
    graph = imports()
    assert [(a, b) for a in graph for b in graph[a] if LEVEL[b] < LEVEL[a]] == []
    assert set(TopologicalSorter(graph).static_order()) == set(LEVEL)


def test_the_phases_do_not_import_each_other():
    graph = imports()
    assert [(a, b) for a in PHASES for b in graph[a] if b in PHASES] == []


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: imported_by(module) for module in FILES}).static_order()
    assert set(order) == set(FILES)


def test_the_top_level_has_at_most_nine_modules():
    assert len([*(ROOT / "agts").glob("*.py")]) <= 9


@pytest.fixture(scope="module")
def tagging_path():
    """The modules that a plain `agts tag` loads."""
    script = "import sys, agts.cli; agts.cli.main(['tag']); print(*sys.modules)"
    for _ in ("may fill the cache", "reads it"):
        run = subprocess.run(
            [sys.executable, "-c", script],
            input="It works.",
            capture_output=True,
            text=True,
            check=True,
        )
    assert "works\tVBZ" in run.stdout
    return set(run.stdout.splitlines()[-1].split())


def test_plain_tagging_imports_nothing_that_it_does_not_need(tagging_path):
    heavy = {"lark", "rich", "chardet", "multiprocessing", "agts.training", "torch"}
    assert heavy.isdisjoint(tagging_path)


def test_no_class_name_has_two_meanings():
    nodes = (node for module in FILES for node in tree(module).body)
    uses = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in uses.items() if count > 1] == []
