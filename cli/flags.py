"""The options of the command line that are fields of Settings, Instrument or ReadOptions."""

from __future__ import annotations

from typing import Any

from ..core.formats.options import DECIMAL_MARKS
from ..core.model.settings import ANGLES, DIMENSIONS, LOCAL_WEIGHTS, OUTLIER_METHODS, SCALED_BY
from ..core.model.units import LENGTH_UNITS

# A flag is the name of its field. Its values are a switch (bool), a type, or a list of choices.
FLAGS: dict[str, dict[str, tuple[Any, str]]] = {
    "reading": {
        "angles": (ANGLES, "unit of angles in tables and in the result (gon)"),
        "packed_dms": (bool, "read 12.34567 as 12-34-56.7; implies --angles dms"),
        "columns": (str, 'map columns by hand, as in "east=Y; north=X"'),
        "encoding": (str, "of files that do not mark theirs, such as cp1250"),
        "length_unit": (tuple(LENGTH_UNITS), "unit of lengths and heights in tables and in the result (m)"),
        "decimal": (DECIMAL_MARKS, "the decimal mark, where 1,234 could be read either way"),
    },
    "model": {
        "free": (bool, "release the control and fit the network onto its datum points"),
        "scale": (bool, "estimate a scale for each group of distances"),
        "constant": (bool, "estimate an additive constant for each group of distances"),
        "outliers": (OUTLIER_METHODS, "only report them, reject them one by one, or lower their weights"),
        "apply_variance_components": (bool, "rescale each group's standard deviations to its residuals"),
        "dimension": (DIMENSIONS, "adjust only positions or only heights, also from sights in space"),
        "local_weights": (LOCAL_WEIGHTS, "of local offsets: from distance and direction, or one standard deviation"),
        "hold_local_orientation": (bool, "the frames of local offsets are finally oriented"),
        "memory_limit_gb": (float, "refuse a job that would need more (what the computer has free)"),
        "max_iterations": (int, "give up after this many"),
    },
    "reductions": {
        "crs": (str, "of the coordinates, such as EPSG:25832; needs pyproj (a local grid)"),
        "reduced": (bool, "lengths are already reduced to the grid"),
        "refraction": (float, "coefficient (0.13); in a local grid it also switches earth curvature on"),
        "estimate_refraction": (bool, "estimate it for each group of zenith angles"),
        "undulation": (float, "height of the geoid above the ellipsoid, in metres"),
        "mean_height": (float, "of points without a height, in metres (the median of the others)"),
    },
    "tests and precision": {
        "scaled_by": (SCALED_BY, "variance factor of the standard deviations (as the file says, else aposteriori)"),
        "confidence": (float, "level of confidence ellipses (as the file says, else 0.95)"),
        "alpha": (float, "significance of the global test"),
        "alpha0": (float, "significance of the test of one observation"),
        "power": (float, "power of that test, for the detectable error"),
        "tolerance_mm": (float, "largest permitted half axis of a confidence ellipse"),
        "tolerance_ppm": (float, "added to the tolerance for the length of a sight"),
    },
    "abstracts, influence and planning": {
        "abstracts": (bool, "also write every point's abstract and error figure"),
        "weak_loss": (float, "an observation is weak if a quantity's sigma would grow by less without it"),
        "leading": (int, "observations listed for each quantity (all)"),
        "least_redundancy": (float, "that a proposed plan gives every observation"),
    },
    "permitted misclosures (else propagated from the standard deviations)": {
        "loop_mm_per_root_km": (float, "of a levelling loop or line"),
        "traverse_mgon_per_root_n": (float, "of the n angles of a traverse"),
        "traverse_mm": (float, "of the end of a traverse: the constant part"),
        "traverse_ppm": (float, "of the end of a traverse: the part that grows with its length"),
    },
    "standard deviations of rows that bring none": {
        "direction_mgon": (float, "of a direction"),
        "zenith_mgon": (float, "of a zenith angle"),
        "centring_mm": (float, "of centring instrument and target"),
        "distance_mm": (float, "of a distance: the constant part"),
        "distance_ppm": (float, "of a distance: the part that grows with it"),
        "levelling_mm_per_root_km": (float, "of one kilometre of levelling"),
        "height_difference_mm": (float, "of a height difference without a length"),
        "gnss_plane_mm": (float, "of east and of north of a position or vector"),
        "gnss_height_mm": (float, "of the height of a position or vector"),
        "tape_mm": (float, "of a tape measure, chainage or offset"),
        "condition_mm": (float, "of a right angle or straight line"),
    },
}
