"""The names, signatures and tables of `netadjust.api`."""

import inspect
from dataclasses import MISSING, fields, is_dataclass, replace

import numpy as np
import pytest

from netadjust import api
from netadjust.tests.released import inputs
from netadjust.tests.released.pins import grouped, hold

WITH_MEMBERS = ("Result", "MethodResult", "Table", "Finding", "Progress", "NetAdjustError")
OPERATORS = ("__len__", "__getitem__", "__contains__", "__call__")
TRIED = (-1e9, -5000, -200, -20, -1, 0, 1e-9, 0.01, 0.5, 0.999999, 1, 20, 200, 9000, 10_000, 1e9)
OPTIONS = api.ReadOptions(crs=inputs.CRS)


def default_text(value):
    """Name no internal class, and none of the fields that a class may gain."""
    kind = type(value)
    if value is None or isinstance(value, (bool, int, float, str, tuple, dict, type)):
        return repr(value)
    if kind.__name__ not in api.__all__:
        return "internal"
    return f"{kind.__name__}()" if vars(value) == vars(kind()) else repr(value)


def signature(name, function):
    made = {}
    if is_dataclass(function):
        made = {each.name: each.default_factory() for each in fields(function) if each.default_factory is not MISSING}
    arguments = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    required = set()
    for place, each in enumerate(arguments):
        entry = {} if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else {"place": place}
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            entry["any_number"] = True
        elif each.default is each.empty:
            required.add(each.name)
        else:
            entry["default"] = default_text(made.get(each.name, each.default))
        yield f"{name}({'/' * (each.kind is each.POSITIONAL_ONLY)}{each.name})", entry
    yield f"{name}()", {"required": required}


def members(name, kind):
    inherited = dir(Exception) if issubclass(kind, Exception) else dir(object)
    own_fields = {each.name for each in fields(kind)} if is_dataclass(kind) else set()
    for member in sorted({*dir(kind)} - {*inherited} - own_fields):
        if member in OPERATORS or not member.startswith("_"):
            value = getattr(kind, member)
            if inspect.isfunction(value):
                yield from signature(f"{name}.{member}", value)
            else:
                yield f"{name}.{member}", "attribute"


def test_names_and_signatures():
    offered = {"__all__": set(api.__all__)}
    for name in api.__all__:
        value = getattr(api, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            offered[name] = "exception"
        if name != "CancelledError" and callable(value):
            offered.update(signature(name, value))
        if is_dataclass(value):
            offered[name] = {"fields": {each.name for each in fields(value)}}
        if name in WITH_MEMBERS:
            offered.update(members(name, value))
    hold("api", offered)


def accepts(kind, name, value):
    try:
        kind(**{name: value})
    except api.NetAdjustError:
        return False
    return True


def test_the_limits_of_settings():
    offered = {}
    for kind in (api.Settings, api.Instrument, api.ReadOptions):
        for each in fields(kind):
            if {"int", "float"} & set(str(each.type).split()):
                taken = [value for value in TRIED if accepts(kind, each.name, value)]
                offered[f"{kind.__name__}.{each.name}"] = {"min": min(taken), "max": max(taken)}
    hold("limits", offered)


def results():
    network = api.read_files(inputs.FILES, OPTIONS)
    asked = api.read_quantities(inputs.QUANTITIES, network, OPTIONS)
    settings = api.Settings(abstracts=True)
    yield "adjust", api.adjust(network, settings, quantities=asked)
    yield "check", api.check(network)
    yield "plan", api.plan(api.read_files(inputs.FILES, replace(OPTIONS, values_optional=True)), quantities=asked)
    for kind in ("azimuth", "distance"):
        yield f"best_sights {kind}", api.best_sights(network, asked, "N1", kind=kind)
    for model in ("rigid", "helmert", "affine"):
        yield f"transform {model}", api.transform(inputs.SOURCE, inputs.TARGET, model, sigma=3, distribute=True)
    yield "series", api.series(inputs.SERIES)
    yield "pairs", api.pairs(inputs.PAIRS)
    yield "conditions", api.conditions(inputs.ANGLES, inputs.CONDITION, inputs.FUNCTION)


def field_types(table):
    return grouped((name, table.type_of(name).__name__) for name in table.fields)


def key_types(values):
    """None says nothing of the type that a key has in other runs."""
    plain = {name: value.item() if isinstance(value, np.generic) else value for name, value in values.items()}
    typed = grouped((name, type(value).__name__) for name, value in plain.items() if value is not None)
    return {**typed, "keys": set(values)}


def test_tables_and_summaries():
    offered = {}
    for name, result in results():
        if isinstance(result, api.Table):
            offered[name] = field_types(result)
            continue
        tables = vars(result)
        if isinstance(result, api.MethodResult):
            tables = result.tables
            offered[name] = {"method": result.method, "main": next(iter(tables)), "settings": set(result.settings)}
        offered[f"{name}: summary"] = key_types(result.summary)
        for key, table in tables.items():
            if isinstance(table, api.Table) and table.fields:
                offered[f"{name}: {key}"] = field_types(table)
    hold("tables", offered)


@pytest.mark.parametrize("unit", ["m", "gon", "deg", "dms", "ft", "us-ft", "none"])
def test_the_units_of_a_small_adjustment(unit):
    values = ["12-30-00", "12-30-00"] if unit == "dms" else [12.5, 12.5]
    assert api.series({"a": values}, unit=unit).tables["means"]["mean"] == pytest.approx([12.5])


def test_a_result_is_used_as_the_manual_says(tmp_path):
    network, fractions = api.read_files(inputs.FILES, OPTIONS), []
    result = api.adjust(network, api.Settings(), api.Progress(fractions.append, lambda: False))
    assert (fractions[-1], str(result.verdict[0])[:6]) == (1, "PASSED")
    assert isinstance(result.points["east"], np.ndarray)
    assert [(row["id"], row["height"]) for row in result.points.rows()][-1] == ("007", None)
    assert str(result.findings[0].message) in str(result.findings[0])
    for language in ("en", "de", "fr"):
        api.write_report(result, tmp_path / "report.html", language=language)
        assert f'lang="{language}"' in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(api.CancelledError):
        api.adjust(network, progress=api.Progress(cancelled=lambda: True))


def test_an_error_carries_its_findings(tmp_path):
    with pytest.raises(api.NetAdjustError) as raised:
        api.read_files([tmp_path / "absent.csv"])
    (finding,) = raised.value.findings
    assert (finding.code, finding.severity, finding.points) == ("unreadable_file", "error", ())
    assert str(finding) in str(raised.value)
