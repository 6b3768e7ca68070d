"""Rules of the source that no linter checks."""

import ast
import graphlib
from collections import Counter

from default_integers import in_source
from shared_data import ROOT

from netadjust.core.model.codes import DECLARED
from netadjust.core.model.fields import FIELDS
from netadjust.tools.list_findings import PAGE, page_text
from netadjust.tools.make_zip import shipped_files

SOURCES = {
    path: ast.parse((ROOT / path).read_text(encoding="utf-8"))
    for path in shipped_files()
    if path.suffix == ".py" and path.parts[0] != "examples"
}


def module_of(path):
    return path.parts[:-1] if path.stem == "__init__" else (*path.parts[:-1], path.stem)


def imports_of(path, modules):
    """Late imports and those for types count too, and so do the packages that an import runs on its way."""
    for node in ast.walk(SOURCES[path]):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (*path.parts[: len(path.parts) - node.level], *filter(None, (node.module or "").split(".")))
            for alias in node.names:
                target = (*base, alias.name) if (*base, alias.name) in modules else base
                on_the_way = (target[:length] for length in range(1, len(target)))
                yield from (package for package in on_the_way if package != path.parts[: len(package)])
                yield target


def test_no_imports_run_in_a_circle():
    modules = set(map(module_of, SOURCES))
    graph = {module_of(path): set(imports_of(path, modules)) for path in SOURCES}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == modules


def test_no_two_classes_of_the_core_share_a_name():
    nodes = (node for path, tree in SOURCES.items() if path.parts[0] == "core" for node in ast.walk(tree))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_finding_is_made_with_a_bare_code():
    calls = [(path, node) for path, tree in SOURCES.items() for node in ast.walk(tree) if isinstance(node, ast.Call)]
    making = [(path, node) for path, node in calls if getattr(node.func, "id", "") in ("Finding", "failure")]
    assert len(making) > 100
    assert [f"{path}:{node.lineno}" for path, node in making if isinstance(node.args[0], ast.Constant)] == []


def test_no_integer_array_has_the_default_width():
    """State np.int64, or use `int_range` and `int_cumsum`."""
    found = [f"{path}:{node.lineno}: {ast.unparse(node)}" for path, tree in SOURCES.items() for node in in_source(tree)]
    assert not found, "\n".join(found)


def test_sparse_matrices_are_made_from_their_cells_by_coo_matrix():
    """Given (values, (rows, columns)), the compressed classes of scipy 1.13.0 keep repeated cells apart."""
    calls = [(path, node) for path, tree in SOURCES.items() for node in ast.walk(tree) if isinstance(node, ast.Call)]
    compressed = [(path, node) for path, node in calls if ast.unparse(node.func).endswith(("csr_matrix", "csc_matrix"))]
    shaped = [(path, node) for path, node in compressed if len(node.args) + len(node.keywords) > 1]
    assert len(shaped) > 5
    assert [f"{path}:{node.lineno}" for path, node in shaped if len(getattr(node.args[0], "elts", ())) != 3] == []


def test_every_declared_finding_is_made_somewhere():
    nodes = (node for tree in SOURCES.values() for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    used = {node.attr.lower() for node in nodes if getattr(node.value, "id", "") == "Code"}
    columns = ("type", "enabled", "role", "role_plane", "role_height", "angle_unit", "length_unit", "on_ground")
    assert used | {f"unknown_{column}" for column in columns} == set(DECLARED)


def test_every_released_finding_is_still_declared():
    released = (ROOT / "tests" / "released" / "finding_codes.txt").read_text().split()
    assert len(released) > 200
    assert set(released) - set(DECLARED) == set()


def test_the_manual_lists_the_findings_as_declared():
    assert PAGE.read_text(encoding="utf-8") == page_text(), "run `make findings`"


def test_a_shapefile_keeps_every_field_name():
    assert [name for name in FIELDS if len(name) > 10] == []
