"""What the system says about its memory, and the refusal of a network that will not fit."""

import pytest
from survey import mesh

from netadjust.core.estimator.memory import available_bytes
from netadjust.core.model.findings import NetAdjustError


def test_this_system_tells_its_memory_in_bytes():
    assert 5e7 < available_bytes() < 1e14


def test_a_network_above_the_limit_is_refused():
    with pytest.raises(NetAdjustError) as raised:
        mesh().adjust(memory_limit_gb=1e-6)
    assert "too_large" in [finding.code for finding in raised.value.findings]
