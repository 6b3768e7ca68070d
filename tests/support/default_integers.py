"""Finds integer arrays of the platform's default width, which is 32 bits with numpy 1 on Windows.

`in_source` finds what the text shows. Where it depends on the values, as in `np.array(rows)`, a `Watch` sees it happen.
Neither sees an operator that turns booleans into integers, as in `2 * mask`.
"""

import ast
import functools
import importlib
import linecache
import sys

import numpy as np

DEFAULT_TYPES = {"int", "np.int_", "np.uint", "np.long", "np.ulong", "'int'", "'uint'", "'long'", "'l'", "'L'"}
NEED_A_TYPE = {"arange", "cumsum", "cumprod", "indices"}
TAKE_NO_TYPE = {"r_", "c_", "mgrid", "ogrid", "triu_indices", "tril_indices", "diag_indices"}

# For each function, the arguments whose values go into the result.
FIRST, SECOND, LATER, ALL = slice(1), slice(1, 2), slice(1, None), slice(None)
WATCHED = {
    **dict.fromkeys(("array", "asarray", "ascontiguousarray", "atleast_1d", "atleast_2d", "broadcast_to"), FIRST),
    **dict.fromkeys(("concatenate", "stack", "column_stack", "hstack", "vstack", "repeat", "tile"), FIRST),
    **dict.fromkeys(("ravel", "reshape", "transpose", "roll", "take", "delete", "sort", "unique"), FIRST),
    **dict.fromkeys(("diff", "sum", "nansum", "prod", "zeros_like", "ones_like", "empty_like", "full_like"), FIRST),
    **dict.fromkeys(("full", "choose"), SECOND),
    **dict.fromkeys(("where", "select"), LATER),
    **dict.fromkeys(("append", "insert", "outer", "union1d", "intersect1d", "setdiff1d"), ALL),
}


def in_source(tree):
    """Yield each expression that asks for the default integer."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "np":
            if node.attr in TAKE_NO_TYPE or ast.unparse(node) in DEFAULT_TYPES:
                yield node
        elif isinstance(node, ast.Call) and _asks_for_default(node):
            yield node


def _asks_for_default(call):
    name = getattr(call.func, "attr", "")
    types = [keyword.value for keyword in call.keywords if keyword.arg == "dtype"]
    if name in NEED_A_TYPE and not types:
        return True
    if name in ("astype", "view") or ast.unparse(call.func).startswith("np."):
        types += call.args
    return any(ast.unparse(each) in DEFAULT_TYPES for each in types)


class Watch:
    """Notes where code in certain modules gets an array of default integers from numpy. It changes no result."""

    def __init__(self, modules):
        """`modules` are the beginnings of their names."""
        self._modules = modules
        self.places = set()

    def start(self, monkeypatch):
        for name, values in WATCHED.items():
            monkeypatch.setattr(np, name, self._watching(getattr(np, name), f"np.{name}(", values, depth=1))
        # The methods of an array cannot be replaced, but these two pass through a function in Python.
        methods = importlib.import_module("numpy.core._methods" if np.__version__ < "2" else "numpy._core._methods")
        for name in ("sum", "prod"):
            reduce = getattr(methods, f"umr_{name}")
            monkeypatch.setattr(methods, f"umr_{name}", self._watching(reduce, f".{name}(", FIRST, depth=2))

    def _watching(self, function, call, values, depth):
        @functools.wraps(function)
        def watched(*arguments, **keywords):
            result = function(*arguments, **keywords)
            # A single count fits in 32 bits, and numpy warns where a scalar overflows.
            if type(result) is np.ndarray and result.dtype == np.int_:
                sources = (*arguments[values], *keywords.values())
                if not (_has_width(sources) or any(map(_is_type, (*arguments, *keywords.values())))):
                    self._note(sys._getframe(depth), call)
            return result

        return watched

    def _note(self, caller, call):
        if caller.f_globals.get("__name__", "").startswith(self._modules):
            file, line = caller.f_code.co_filename, caller.f_lineno
            if call in linecache.getline(file, line):  # else compiled code in between has made the call
                self.places.add(f"{file}:{line}")


def _is_type(argument):
    return isinstance(argument, np.dtype) or (isinstance(argument, type) and issubclass(argument, np.integer))


def _has_width(values):
    """Whether anything in them is as wide as the result already."""
    if isinstance(values, (list, tuple)):
        return any(map(_has_width, values))
    return isinstance(values, (np.ndarray, np.generic)) and values.dtype == np.int_
