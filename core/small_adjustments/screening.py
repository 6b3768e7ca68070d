"""Finds outliers one by one, without eating a small or a badly weighted set."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Generic, TypeVar

import numpy as np

from ..model.arrays import BoolArray, FloatArray, int_range
from ..model.settings import Settings
from ..model.significance import chi_square_critical
from ..model.table import first_that_holds
from .precision import Precision

LOOK_AHEAD = 4  # outliers can hide each other, so the search goes on for some steps that prove nothing
STRICTER = 10  # each of those steps is a further chance for a false alarm


@dataclass(frozen=True)
class Fit:
    used: BoolArray
    omega: float
    redundancy: int
    part: FloatArray  # by how much omega would fall without each item; NaN if it is unused or uncontrolled


AnyFit = TypeVar("AnyFit", bound=Fit)


@dataclass(frozen=True)
class Screened(Generic[AnyFit]):
    fit: AnyFit
    suspect: BoolArray
    rejected: BoolArray

    def status(self) -> FloatArray:
        return first_that_holds(
            "ok",
            rejected=self.rejected,
            disabled=~self.fit.used,
            suspect=self.suspect,
            uncontrolled=np.isnan(self.fit.part),
        )


def item_level(settings: Settings, count: int) -> float:
    """Return the significance of one test among many, at which a large clean set still passes."""
    return min(settings.alpha0, settings.alpha / max(count, 1))


def screen(
    first: AnyFit, refit: Callable[[BoolArray], AnyFit], freedom: int, precision: Precision, settings: Settings
) -> Screened[AnyFit]:
    """Leave the outliers out, or only mark them. `freedom` is the number of observations in one item."""
    clean = _without_outliers(first, refit, freedom, precision, settings)
    culprits = first.used & ~clean.used
    # Judged without the culprits, whose errors spread to all the others.
    if precision.known:
        suspect = clean.part > chi_square_critical(item_level(settings, first.used.sum()), freedom)
    else:
        chance = precision.chance(clean.part, freedom, clean.omega, clean.redundancy)
        suspect = chance < settings.alpha / clean.used.sum() / (STRICTER if culprits.any() else 1)
    if settings.outliers == "snoop":
        return Screened(clean, suspect, culprits)
    return Screened(first, suspect | culprits, np.zeros_like(culprits))


def _without_outliers(
    fit: AnyFit, refit: Callable[[BoolArray], AnyFit], freedom: int, precision: Precision, settings: Settings
) -> AnyFit:
    count = int(fit.used.sum())
    alpha = settings.alpha / count
    critical = chi_square_critical(item_level(settings, count), freedom)
    clean, unproven = fit, 0
    for step in range(count // 3):
        if unproven >= LOOK_AHEAD or fit.redundancy <= freedom or np.isnan(fit.part).all():
            break
        worst = np.nanargmax(fit.part)
        part = fit.part[worst]
        if precision.known and part <= critical:
            break
        rest = refit(fit.used & (int_range(len(fit.used)) != worst))
        twins = rest.used & (fit.part > part * (1 - 1e-6))
        if np.isnan(rest.part[twins]).any():  # nothing tells which of them is wrong
            break
        stands_out = precision.chance(part, freedom, fit.omega, fit.redundancy) < alpha / (STRICTER if step else 1)
        if stands_out or precision.global_test(rest.omega, rest.redundancy, settings.alpha) == "passed":
            clean, unproven = rest, 0
        else:
            unproven += 1
        fit = rest
    return clean
