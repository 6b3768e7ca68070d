"""Simulated surveys with a known truth. The geometry here is written out afresh, apart from the engine's."""

import math
from dataclasses import dataclass, field

import numpy as np

from netadjust.core.model.builder import NetworkBuilder
from netadjust.core.model.network import Role
from netadjust.core.model.settings import Settings
from netadjust.core.observations.catalogue import code_of
from netadjust.core.workflows.adjust import adjust

GON = math.pi / 200
MGON = GON / 1000
ANGULAR = ("direction", "angle", "azimuth", "zenith")
AXIS = {"de": 0, "dn": 1, "dh": 2, "east": 0, "north": 1, "height": 2}
COMPONENTS = {"vector": ("de", "dn", "dh"), "position": ("east", "north", "height"), "local_offset": ("dy", "dx")}


@dataclass
class Row:
    type: str
    station: str
    target: str
    backsight: str = ""
    component: str = ""
    hi: float = 0.0
    ht: float = 0.0
    set: str = ""
    group: str = ""
    enabled: bool = True
    value: float = math.nan
    sigma: float = math.nan
    face: int = 1  # of a zenith angle
    length: float = math.nan  # of a levelled section
    line: int = 0  # in the table of observations, where the components of one observation share a line
    left_out: str = ""  # why an enabled row takes no part: "rejected" or "unused"

    @property
    def takes_part(self):
        return self.enabled and not self.left_out


def true_value(row, place, orientation=0.0, scale=0.0, constant=0.0):
    """Return what an error-free instrument reads; `place` maps ids to east, north, height."""
    if row.type == "position":
        return place[row.target][AXIS[row.component]] + (row.ht if row.component == "height" else 0.0)
    east, north, up = (there - here for there, here in zip(place[row.target], place[row.station]))
    up += row.ht - row.hi
    level, bearing = math.hypot(east, north), math.atan2(east, north)
    if row.backsight:
        back_east, back_north, _ = (there - here for there, here in zip(place[row.backsight], place[row.station]))
        return _of_three_points(row.type, east, north, back_east, back_north)
    if row.type == "local_offset":
        return level / (1 + scale) * {"dy": math.sin, "dx": math.cos}[row.component](bearing - orientation)
    if row.type == "zenith":
        zenith = math.pi / 2 - math.atan(up / level)
        return zenith if row.face == 1 else 2 * math.pi - zenith
    if row.type == "vector":
        return (east, north, up)[AXIS[row.component]]
    return {
        "direction": bearing - orientation,
        "azimuth": bearing,
        "distance": level / (1 + scale) - constant,
        "slope_distance": math.hypot(level, up) / (1 + scale) - constant,
        "tape": level,
        "height_difference": up,
    }[row.type]


def _of_three_points(kind, east, north, back_east, back_north):
    """The station is the origin."""
    angle, level = math.atan2(east, north) - math.atan2(back_east, back_north), math.hypot(east, north)
    across = math.hypot(east - back_east, north - back_north)
    from_backsight = math.atan2(-back_east, -back_north) - math.atan2(east - back_east, north - back_north)
    return {
        "angle": angle,
        "chainage": level * math.cos(angle),
        "offset": level * math.sin(angle),
        "right_angle": math.hypot(east + back_east, north + back_north) / 2 - across / 2,
        "collinear": math.hypot(back_east, back_north) * math.sin(from_backsight),
    }[kind]


@dataclass
class Survey:
    seed: int = 0
    noise: float = 1.0  # factor on all random errors
    truth: dict = field(default_factory=dict)
    given: dict = field(default_factory=dict)
    roles: dict = field(default_factory=dict)
    point_sigmas: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)
    blocks: list = field(default_factory=list)
    orientations: dict = field(default_factory=dict)
    scale: float = 0.0
    constant: float = 0.0

    def __post_init__(self):
        self.rng = np.random.default_rng(self.seed)

    def point(self, name, east=math.nan, north=math.nan, height=math.nan, role="new", off=0.05, sigma=math.nan):
        """`off` is how rough the approximation of a new point is; None gives it none."""
        self.truth[name] = np.array([east, north, height], float)
        spread = {"fixed": 0.0, "weighted": sigma * self.noise}.get(role, math.nan if off is None else off)
        self.given[name] = self.truth[name] + spread * self.rng.normal(size=3)
        self.roles[name], self.point_sigmas[name] = role, sigma

    def observe(self, kind, station, target, backsight="", sigma=None, **more):
        row = Row(kind, station, target, backsight, **more)
        row.sigma = sigma or (MGON if kind in ANGULAR else 0.002)
        orientation = self.orientations.setdefault((station, row.set), self.rng.uniform(0, 2 * math.pi))
        row.value = true_value(row, self.truth, orientation, self.scale, self.constant)
        row.value += self.noise * row.sigma * self.rng.normal()
        if kind in ANGULAR:
            row.value %= 2 * math.pi
        row.line = self.rows[-1].line + 1 if self.rows else 2
        self.rows.append(row)
        return row

    def components(self, kind, station, target, sigmas, **more):
        """Observe a vector, position or local offset: as many components as there are standard deviations."""
        rows = [
            self.observe(kind, station, target, sigma=sigma, component=component, **more)
            for component, sigma in zip(COMPONENTS[kind], sigmas)
        ]
        for row in rows:
            row.line = rows[0].line
        return rows

    def sight(self, station, *targets, kinds=("direction", "distance"), **more):
        return [self.observe(kind, station, target, **more) for target in targets for kind in kinds]

    def correlate(self, rows):
        """Give rows a random correlation matrix, and errors that follow it."""
        mix = self.rng.normal(size=(len(rows), len(rows) + 2))
        mix /= np.linalg.norm(mix, axis=1, keepdims=True)
        for row, error in zip(rows, mix @ self.rng.normal(size=mix.shape[1])):
            exact = true_value(row, self.truth, self.orientations[row.station, row.set], self.scale, self.constant)
            row.value = exact + self.noise * row.sigma * error
        self.blocks.append(([self.index(row) for row in rows], mix @ mix.T))

    def correlation(self):
        matrix = np.eye(len(self.rows))
        for members, block in self.blocks:
            matrix[np.ix_(members, members)] = block
        return matrix

    def index(self, row):
        return next(number for number, other in enumerate(self.rows) if other is row)

    def find(self, kind, station, target):
        return next(row for row in self.rows if (row.type, row.station, row.target) == (kind, station, target))

    def network(self):
        builder = NetworkBuilder()
        ids = list(self.given)
        builder.declare(
            ids,
            [self.given[name] for name in ids],
            [Role[self.roles[name].upper()] for name in ids],
            sigma=np.array([[self.point_sigmas[name]] * 3 for name in ids]),
            origin=builder.origin("points"),
            line=np.arange(len(ids)) + 2,
        )
        columns = {name: [getattr(row, name) for row in self.rows] for name in Row.__annotations__}
        builder.add(
            kind=[code_of(row.type, row.component) for row in self.rows],
            **{role: builder.points(columns[role]) for role in ("station", "target", "backsight")},
            **{name: builder.labels(columns[name]) for name in ("set", "group")},
            **{name: columns[name] for name in ("value", "sigma", "hi", "ht", "enabled")},
            origin=builder.origin("observations"),
            line=np.arange(len(self.rows)) + 2,
        )
        for rows, correlation in self.blocks:
            builder.correlate([rows], [correlation])
        return builder.build()

    def adjust(self, **settings):
        return adjust(self.network(), Settings(**settings))


def mesh(seed=0, side=4, fixed=3, kinds=("direction", "distance"), space=False, corner=(1000, 2000), off=0.05, **more):
    """Return a jittered grid of stations 100 m apart, each of which sights its up to eight neighbours."""
    survey = Survey(seed, **more)
    corners = [(0, 0), (side - 1, side - 1), (0, side - 1), (side - 1, 0), (side // 2, side // 2)][:fixed]
    cells = [(i, j) for i in range(side) for j in range(side)]
    for i, j in cells:
        east, north = np.array([i, j]) * 100.0 + corner + survey.rng.uniform(-25, 25, 2)
        height = survey.rng.uniform(100, 140) if space else math.nan
        survey.point(f"P{i}-{j}", east, north, height, "fixed" if (i, j) in corners else "new", off)
    for i, j in cells:
        near = [f"P{k}-{m}" for k, m in cells if max(abs(k - i), abs(m - j)) == 1]
        survey.sight(f"P{i}-{j}", *near, kinds=kinds)
    return survey


def by_id(table):
    return {row["id"]: row for row in table.rows()}


def found(result, code):
    return [finding for finding in result.findings if finding.code == code]


def largest_miss(survey, result, fields=("east", "north")):
    """Return the largest difference from the truth, in metres, over the points that have a result."""
    return max(
        abs(row[name] - survey.truth[row["id"]][AXIS[name]])
        for row in result.points.rows()
        for name in fields
        if row[name] is not None
    )
