"""Planning: what a network will be worth before it is measured."""

from __future__ import annotations

import numpy as np

from ..model.network import Network
from ..model.own_stack import with_own_stack
from ..model.progress import SILENT, Progress
from ..model.quantities import Quantities
from ..model.result import Result
from ..model.settings import Settings
from ..output.recording import add_record
from ..preparation.crs_frame import in_engine_frame
from .adjust import DEFAULTS, NOTHING


@with_own_stack
def plan(
    network: Network, settings: Settings = DEFAULTS, progress: Progress = SILENT, quantities: Quantities = NOTHING
) -> Result:
    """Return what a network will be worth, whatever its values. With quantities, disabled rows are candidates."""
    from ..output.plan_result import assemble_plan
    from ..planning.design import prepare_plan, solve_design
    from ..planning.proposal import add_candidates, propose

    prepared, chosen = prepare_plan(network, settings.complete(network.preferences), bool(len(quantities)))
    proposal = None
    if not chosen.all():
        proposal = propose(prepared, chosen, in_engine_frame(quantities, prepared.frame), progress.part(0.0, 0.7))
        chosen = add_candidates(chosen, proposal.candidates, proposal.proposed)
        if not (proposal.feasible and (chosen & prepared.network.observations.from_field()).any()):
            chosen[:] = True  # show the best that can be had
    result = assemble_plan(
        solve_design(prepared, chosen, progress.part(0.7, 0.8)), quantities, proposal, progress.part(0.8, 1.0)
    )
    progress(1.0)
    return add_record(result, "plan", network, settings, quantities)


def is_measured(network: Network) -> bool:
    """Tell a network to adjust from one to plan. Conditions have their value either way."""
    values = network.observations.value[network.observations.enabled]
    return bool(np.isfinite(values).all() or np.nan_to_num(values).any())
