"""Which elements stand where, and their attributes."""

from __future__ import annotations

ROOTS = ("gama-local", "gama-xml")
TYPE_OF_TAG = {
    "direction": "direction",
    "distance": "distance",
    "angle": "angle",
    "s-distance": "slope_distance",
    "z-angle": "zenith",
    "azimuth": "azimuth",
    "dh": "height_difference",
}
# The attribute of <points-observations> that holds each element's implicit standard deviation.
IMPLICIT_STDEV = {
    "direction": "direction-stdev",
    "distance": "distance-stdev",
    "angle": "angle-stdev",
    "s-distance": "distance-stdev",
    "z-angle": "zenith-angle-stdev",
    "azimuth": "azimuth-stdev",
}
CLUSTERS = ("obs", "height-differences", "coordinates", "vectors")
CHILDREN = {
    "": set(ROOTS),
    **{root: {"network"} for root in ROOTS},
    "network": {"description", "parameters", "points-observations"},
    "points-observations": {"point", *CLUSTERS},
    "obs": {*TYPE_OF_TAG, "cov-mat"},
    "height-differences": {"dh", "cov-mat"},
    "coordinates": {"point", "cov-mat"},
    "vectors": {"vec", "cov-mat"},
}

_SIGHT = {"from", "to", "val", "stdev", "from_dh", "to_dh", "extern"}
# A misspelt attribute of these would change the result, so it is an error.
ATTRIBUTES = {
    **dict.fromkeys(TYPE_OF_TAG, _SIGHT),
    "angle": {*_SIGHT, "bs", "fs", "rs", "bs_dh", "fs_dh"},
    "dh": {"from", "to", "val", "stdev", "dist", "extern"},
    "vec": {"from", "to", "dx", "dy", "dz", "from_dh", "to_dh", "extern"},
    "network": {"axes-xy", "angles", "epoch"},
    "points-observations": set(IMPLICIT_STDEV.values()),
    "point": {"id", "x", "y", "z", "fix", "adj"},
    "obs": {"from", "orientation", "from_dh"},
    "height-differences": {"extern"},
    "coordinates": {"extern"},
    "vectors": {"extern"},
    "cov-mat": {"dim", "band"},
}
PARAMETERS_READ = {"sigma-apr", "conf-pr", "sigma-act", "angular", "angles"}
PARAMETERS_WITHOUT_EFFECT = {
    "tol-abs",
    "algorithm",
    "cov-band",
    "update-constrained-coordinates",
    "language",
    "encoding",
}
