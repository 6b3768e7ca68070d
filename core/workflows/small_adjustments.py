"""Reading and computing, for the adjustments that are not networks."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from ..formats.measurements import read_measurements
from ..formats.method_tables import is_row, raw_table
from ..formats.options import ReadOptions
from ..formats.point_lists import read_point_list
from ..formats.tables.table_checksum import table_input
from ..model.network import Preferences
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.record import Input, Record
from ..model.setting import require_choice, require_range
from ..model.settings import Settings
from ..small_adjustments.conditions.adjusting import adjust_conditions
from ..small_adjustments.given import MODELS, UNITS, Measurements
from ..small_adjustments.method_result import MethodResult
from ..small_adjustments.pairs import adjust_pairs
from ..small_adjustments.series import adjust_series
from ..small_adjustments.transformation.transforming import Mover, transform_points


@with_own_stack
def transform(
    source: Any,
    target: Any,
    model: str = "helmert",
    *,
    sigma: float | None = None,
    distribute: bool = False,
    leave_out: Collection[str] = (),
    settings: Settings | None = None,
    options: ReadOptions | None = None,
    target_options: ReadOptions | None = None,
    progress: Progress = SILENT,
) -> MethodResult:
    """Transform the source's points onto the target, by those whose id is in both. See docs/transform.md."""
    options = options or ReadOptions()
    both = (options, target_options or options)
    return transformation(source, target, model, sigma, distribute, leave_out, settings, both, progress)[0]


def transformation(
    source: Any,
    target: Any,
    model: str,
    sigma: float | None,
    distribute: bool,
    leave_out: Collection[str],
    settings: Settings | None,
    options: tuple[ReadOptions, ReadOptions],
    progress: Progress,
) -> tuple[MethodResult, Mover]:
    """Return the result, and what moves further geometry in the same way."""
    require_choice("model", model, MODELS)
    settings = _complete_settings(settings, sigma, ("report", "snoop"))
    tables = [
        raw_table(data, name, ("id", "east", "north", "sigma"), own)
        for data, name, own in zip((source, target), ("source", "target"), options)
    ]
    lists = list(map(read_point_list, tables, options))
    names = [leave_out] if isinstance(leave_out, str) else list(map(str, leave_out))
    result, mover = transform_points(lists[0], lists[1], model, sigma, distribute, names, settings, progress)
    inputs, grid = tuple(map(table_input, tables, options)), options[1].projection
    record = Record("transform", result.settings, inputs, crs=grid.name if grid else None, unit=mover.target_unit)
    return replace(result, record=record), mover


@with_own_stack
def series(
    values: Any,
    *,
    unit: str = "m",
    sigma: float | None = None,
    settings: Settings | None = None,
    options: ReadOptions | None = None,
    progress: Progress = SILENT,
) -> MethodResult:
    """Average repeated measurements, by name. See docs/small-adjustments.md."""
    settings = _complete_settings(settings, sigma, ("report", "snoop"))
    if isinstance(values, Mapping):
        values = [(name, value) for name, own in values.items() for value in (own if is_row(own) else [own])]
    elif isinstance(values, Iterable) and is_row(values):
        values = [row if is_row(row) or isinstance(row, Mapping) else {"value": row} for row in values]
    given, read = _measurements(values, "values", ("value",), unit, options)
    return _add_record(adjust_series(given, sigma, settings, progress), unit, read)


@with_own_stack
def pairs(
    values: Any,
    *,
    unit: str = "m",
    sigma: float | None = None,
    systematic: bool = False,
    settings: Settings | None = None,
    options: ReadOptions | None = None,
    progress: Progress = SILENT,
) -> MethodResult:
    """Average and test double measurements. See docs/small-adjustments.md."""
    settings = _complete_settings(settings, sigma, ("report", "snoop"))
    given, read = _measurements(values, "pairs", ("first", "second"), unit, options)
    return _add_record(adjust_pairs(given, sigma, systematic, settings, progress), unit, read)


@with_own_stack
def conditions(
    observations: Any,
    conditions: str | Iterable[str],
    functions: str | Iterable[str] = "",
    *,
    unit: str = "m",
    sigma: float | None = None,
    settings: Settings | None = None,
    options: ReadOptions | None = None,
    progress: Progress = SILENT,
) -> MethodResult:
    """Adjust named observations so that they meet typed equations. See docs/small-adjustments.md."""
    settings = _complete_settings(settings, sigma, ("report",))
    given, read = _measurements(observations, "observations", ("value",), unit, options, unique=True)
    typed, wanted = (text if isinstance(text, str) else "\n".join(text) for text in (conditions, functions))
    return _add_record(adjust_conditions(given, typed, wanted, sigma, settings, progress), unit, read)


def _complete_settings(settings: Settings | None, sigma: float | None, outlier_methods: Collection[str]) -> Settings:
    settings = (settings or Settings()).complete(Preferences())
    require_choice("outliers", settings.outliers, outlier_methods)
    require_range("sigma", sigma, 1e-9, 1e9)
    return settings


def _measurements(
    data: Any, name: str, columns: tuple[str, ...], unit: str, options: ReadOptions | None, unique: bool = False
) -> tuple[Measurements, Input]:
    require_choice("unit", unit, UNITS)
    options = options or ReadOptions()
    table = raw_table(data, name, ("name", *columns, "sigma", "unit"), options)
    return read_measurements(table, columns, unit, options, unique), table_input(table, options)


def _add_record(result: MethodResult, unit: str, read: Input) -> MethodResult:
    settings = {"unit": unit, **result.settings}
    return replace(result, settings=settings, record=Record(result.method, settings, (read,)))
