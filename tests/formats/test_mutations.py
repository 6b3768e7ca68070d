"""Whatever is done to a file, reading gives a sound network or an error that says where."""

import random
import re

import numpy as np
import pytest

from netadjust.core.model.findings import ERROR, NetAdjustError
from netadjust.core.observations.catalogue import KINDS

INSERTS = [
    *",;\t\n\"'<>&#=- .\0é{}",
    *("", "0", "-1", "1e308", "nan", "1,234", "12-34-56", "9" * 400, "\ud800", "[mm]", "x", "vector", "position"),
    *("de", "dh", "hd", "cov_en", "corr", "block", "component", "type", "value", "sigma", "east", "id", "station"),
]
CORRELATED = """type,station,target,de,dn,dh,east,north,value,sigma,cov_en,corr_nh,block,corr
vector,A,B,1,2,3,,,,2,1,0.5,,
position,,B,,,,4,5,,2,1,,,
distance,A,B,,,,,,6,2,,,k,
distance,A,C,,,,,,7,2,,,k,0.5
"""


def mutated(text, rng):
    tokens = re.findall(r"[\w.-]+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        words = [place for place, token in enumerate(tokens) if token[:1].isalnum()]
        at = rng.choice(words) if words and rng.random() < 0.7 else rng.randrange(len(tokens) + 1)
        tokens[at : at + rng.choice([0, 1, 1, 1, 1, 30])] = [rng.choice(rng.choice([INSERTS, tokens]))]
    return "".join(tokens).encode("utf-8", "surrogatepass")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["points.csv", "observations.csv", "field_book.csv", "network.gkf", None])
def test_a_network_or_a_located_error(read, sample, name):
    rng, text, accepted = random.Random(name or ""), sample(name) if name else CORRELATED, 0
    for _ in range(400):
        try:
            network = read(mutated(text, rng), angles=rng.choice(["gon", "gon", "deg", "dms"]))
        except NetAdjustError as error:
            assert str(error)
            assert all(finding.source for finding in error.findings if finding.severity == ERROR)
            continue
        accepted += 1
        rows = network.observations
        assert np.isfinite(rows.value).all()
        assert not np.isinf(network.points.coordinates).any()
        assert all(map(str, network.findings))
        for row, code in enumerate(rows.kind):
            assert all(getattr(rows, role)[row] >= 0 for role in KINDS[code].roles)
    assert 10 < accepted < 390
