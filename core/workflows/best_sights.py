"""In which directions one more sight helps a quantity."""

from __future__ import annotations

from ..model.network import Network
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.projection import Frame
from ..model.quantities import Quantities
from ..model.settings import Settings
from ..model.table import Table
from ..preparation.crs_frame import frame_of
from .adjust import DEFAULTS, Adjustment
from .plan import is_measured


def user_frame(network: Network, settings: Settings) -> Frame:
    """Return the units and axes in which the sectors are drawn."""
    return frame_of(network, settings.complete(network.preferences))[0]


@with_own_stack
def best_sights(
    network: Network,
    quantities: Quantities,
    point: str,
    settings: Settings = DEFAULTS,
    progress: Progress = SILENT,
    *,
    kind: str = "azimuth",
    length: float | None = None,
    sigma: float | None = None,
    useless: float = 0.1,
) -> Table:
    """Return the sectors around a point in which one more sight lowers a variance by less than `useless`, and most.

    `kind` is "azimuth" or "distance", `length` in metres, and `sigma` in the unit of that kind's residuals.
    """
    from ..output.sector_table import NewSight, sector_table
    from ..planning.design import prepare_plan, solve_design

    sight = NewSight(kind, length, sigma, useless)
    if is_measured(network):
        solution = Adjustment.of(network, settings, progress).outcome.solution
    else:
        solution = solve_design(*prepare_plan(network, settings.complete(network.preferences), False), progress)
    return sector_table(solution, quantities, point, sight)
