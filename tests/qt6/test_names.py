"""Every Qt name that the plugin spells out exists, also in the files that need QGIS to run."""

import ast
import importlib
from functools import reduce

import pytest
from shared_data import ROOT

SOURCES = sorted(path for folder in ("plugin", "ui") for path in (ROOT / folder).rglob("*.py"))


def spelled(node, known):
    """Return an expression such as `Role.DisplayRole` as its module and the names within that, if it is of Qt."""
    if isinstance(node, ast.Attribute):
        owner = spelled(node.value, known)
        return owner and (*owner, node.attr)
    return known.get(node.id) if isinstance(node, ast.Name) else None


def assigned(statement):
    target, value = statement.targets[0], statement.value
    if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        return zip(target.elts, value.elts)
    return [(target, value)]


def qt_names(source):
    nodes, known = list(ast.walk(ast.parse(source))), {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qgis.PyQt"):
            known.update({alias.asname or alias.name: (node.module, alias.name) for alias in node.names})
    for node in nodes:
        for target, value in assigned(node) if isinstance(node, ast.Assign) else ():
            if isinstance(target, ast.Name) and spelled(value, known):
                known[target.id] = spelled(value, known)
    return {*known.values(), *filter(None, (spelled(node, known) for node in nodes))}


def exists(module, *names):
    try:
        reduce(getattr, names, importlib.import_module(module))
    except (ImportError, AttributeError):
        return False
    return True


def test_every_qt_name_exists():
    used = {(path.name, name) for path in SOURCES for name in qt_names(path.read_text(encoding="utf-8"))}
    assert len(used) > 200
    assert sorted((file, ".".join(name)) for file, name in used if not exists(*name)) == []


@pytest.mark.parametrize(
    ("source", "missing"),
    [
        ("from qgis.PyQt.QtCore import QNothing", "QNothing"),
        ("from qgis.PyQt.QtCore import Qt\nprint(Qt.AlignmentFlag.AlignNowhere)", "AlignNowhere"),
        ("from qgis.PyQt.QtCore import Qt\nRole, top = Qt.ItemDataRole, 0\nprint(Role.NoSuchRole)", "NoSuchRole"),
    ],
)
def test_a_missing_name_is_found(source, missing):
    assert [name[-1] for name in qt_names(source) if not exists(*name)] == [missing]
