"""What the rule and the watch for integers of the default width catch, and what they let pass."""

import ast
import importlib.util

import numpy as np
import pytest
from default_integers import Watch, in_source


@pytest.mark.parametrize(
    "code",
    [
        *("np.arange(3)", "np.arange(3, dtype=int)", "np.cumsum(mask)", "mask.cumsum()", "np.indices((2, 2))"),
        *("np.zeros(0, int)", "np.empty(0, dtype='int')", "np.fromiter(rows, int)", "values.astype(int)"),
        *("texts.mapped(rows, dtype=int)", "kind = np.int_", "np.r_[0, rows]", "np.triu_indices(3)"),
    ],
)
def test_the_rule_catches(code):
    assert list(in_source(ast.parse(code)))


@pytest.mark.parametrize(
    "code",
    [
        *("np.arange(3, dtype=np.int64)", "np.cumsum(values, dtype=float)", "np.zeros(0, np.int32)", "np.zeros(3)"),
        *("values.astype(np.intp)", "isinstance(value, int)", "map(int, texts)", "matrix.indices"),
    ],
)
def test_the_rule_lets_pass(code):
    assert not list(in_source(ast.parse(code)))


@pytest.fixture
def watched(tmp_path, monkeypatch):
    """Return a function that runs an expression as the second line of a module, and gives the places noted."""
    watch, file = Watch(("watched",)), tmp_path / "watched.py"
    watch.start(monkeypatch)

    def run(code, name="watched"):
        file.write_text(f"import numpy as np\n{code}\n")
        spec = importlib.util.spec_from_file_location(name, file)
        module = importlib.util.module_from_spec(spec)
        vars(module).update(mask=np.eye(2, dtype=bool), narrow=np.ones(2, np.int8), wide=np.ones(2, np.int64))
        spec.loader.exec_module(module)
        return [place.removeprefix(str(file)) for place in watch.places]

    return run


@pytest.mark.parametrize(
    "code",
    [
        *("np.array([1, 2])", "np.asarray(range(2))", "np.full(2, -1)", "np.repeat([1, 2], wide)", "np.tile([1], 2)"),
        *("np.where(mask, 1, -1)", "np.where(wide, mask, 0)", "np.select([mask], [1], 2)", "np.take([1, 2], wide)"),
        *("np.append(narrow, 0)", "np.concatenate([[0], narrow])", "np.broadcast_to(0, 2)", "np.unique([1, 1])"),
        *("mask.sum(axis=1)", "np.sum(mask, axis=0)", "narrow.prod(keepdims=True)"),
    ],
)
def test_the_watch_catches(watched, code):
    assert watched(code) == [":2"]


@pytest.mark.parametrize(
    "code",
    [
        *("np.array([1, 2], np.int64)", "np.full(2, -1, dtype=wide.dtype)", "np.array([1.0])", "np.append(0, wide)"),
        *("np.where(mask, narrow, 0)", "np.where(mask)", "np.count_nonzero(mask, axis=1)", "mask.sum()"),
        "np.random.default_rng(0).integers(3, size=(2,))",
    ],
)
def test_the_watch_lets_pass(watched, code):
    assert watched(code) == []


def test_the_watch_ignores_other_modules(watched):
    assert watched("np.array([1, 2])", name="library") == []
