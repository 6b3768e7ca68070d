"""Walks through a Gama file, element by element."""

from __future__ import annotations

import math
from dataclasses import replace

from ...model.builder import NetworkBuilder
from ...model.codes import Code
from ...model.findings import INFO, WARNING, Message
from ...model.units import ARC_SECOND, DEGREE, GON, MGON, MM
from ...observations.catalogue import KINDS, code_of
from ..dms import parse_dms
from ..problems import Problems, shown
from . import schema
from .convention import AXES_XY, AxisConvention
from .cov_mat import correlated_blocks, read_band
from .element import Element, to_number
from .gama_points import GamaPoints
from .gama_rows import GamaRows

CC = MGON / 10
_CODE_OF_TAG = {tag: code_of(name) for tag, name in schema.TYPE_OF_TAG.items()}
_VECTOR = [code_of("vector", component) for component in ("de", "dn", "dh")]
_POSITION = [code_of("position", component) for component in ("east", "north", "height")]


class GamaDocument:
    def __init__(self, builder: NetworkBuilder, name: str) -> None:
        self._builder = builder
        self._problems = Problems(builder, name)
        self._open = [Element("", {}, 0, self._problems)]
        self._skipped_depth = 0
        self._frame: AxisConvention | None = None
        self._points, self._rows = GamaPoints(), GamaRows()
        self._sigma_apr = 10.0  # mm; of one kilometre of levelling
        self._implicit: dict[str, list[float]] = {}
        self._sets = 0
        self._has_antenna_heights = self._correlates_coordinates = False
        # Of the cluster being read:
        self._first_row, self._has_covariance = 0, False
        self._station: str | None = None
        self._hi = 0.0

    @property
    def frame(self) -> AxisConvention:
        return self._frame or AxisConvention()

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        element = Element(tag, attributes, line, self._problems)
        if self._skipped_depth or not self._is_in_place(element):
            self._skipped_depth += 1
            return
        parent = self._open[-1].tag
        self._open.append(element)
        if tag in _CODE_OF_TAG:
            self._observation(element)
        elif tag == "point":
            self._point(element, observed=parent == "coordinates")
        elif tag == "vec":
            self._vector(element)
        elif tag in schema.CLUSTERS:
            self._cluster(element)
        elif tag == "points-observations":
            self._implicit_stdevs(element)
        elif tag == "parameters":
            self._parameters(element)
        elif tag == "network":
            earlier = self._builder.preferences  # without sigma-act, a file asks for Gama's default
            self._builder.preferences = replace(earlier, scaled_by=earlier.scaled_by or "aposteriori")
            self._frame = AxisConvention(
                element.choice("axes-xy", AXES_XY) or "ne",
                element.choice("angles", ("left-handed", "right-handed")) != "right-handed",
            )

    def end(self, tag: str, text: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
            return
        element = self._open.pop()
        if tag == "cov-mat":
            self._covariance(element, text)
        elif tag == "description":
            self._builder.description = "\n\n".join(filter(None, (self._builder.description, text.strip())))
        elif tag in schema.CLUSTERS:
            self._has_covariance = False

    def finish(self) -> None:
        problems, builder = self._problems, self._builder
        if problems.errors:
            return
        self._points.declare(builder, problems, self.frame)
        self._points.declare_missing(builder, problems, self._rows.names)
        self._rows.hand_over(builder, problems.origin)
        lines = self._rows.without_stdev()
        if len(lines):
            message = Message(
                "{count} observation(s) have no standard deviation. The instrument model gives them one.",
                count=len(lines),
            )
            problems.note(Code.MISSING_SIGMA, WARNING, message, lines[0])
        if self.frame.is_mirrored and self._correlates_coordinates:
            message = Message(
                "The covariances of vectors and coordinates are taken in the file's own axes. "
                "Gama mirrors y for these axes and angles, but not its covariances, so its result can differ."
            )
            problems.note(Code.GAMA_COVARIANCE_SIGNS, INFO, message)
        if self.frame != AxisConvention():
            message = Message(
                "The file's axes ({axes}) and angles ({angles}) are turned into east, north and clockwise angles.",
                axes=self.frame.axes_xy,
                angles="left-handed" if self.frame.clockwise else "right-handed",
            )
            problems.note(Code.GAMA_AXES, INFO, message)

    def _is_in_place(self, element: Element) -> bool:
        tag, parent = element.tag, self._open[-1].tag
        if tag not in schema.CHILDREN.get(parent, ()):
            message = Message("<{tag}> cannot stand inside <{parent}>.", tag=shown(tag), parent=parent)
        elif self._has_covariance:
            message = Message("<{tag}> follows the <cov-mat>, which must come last.", tag=tag)
        elif tag == "network" and self._frame:
            message = Message("The file holds a second <network>. Give each its own file.")
        else:
            known = schema.ATTRIBUTES.get(tag)
            if known is not None and not known.issuperset(element.attributes):
                for name in element.attributes:
                    if name not in known and ":" not in name and name != "xmlns":
                        message = Message(
                            "<{tag}> has no attribute {name}. It takes: {known}.",
                            tag=tag,
                            name=shown(name),
                            known=sorted(known),
                        )
                        element.error(Code.BAD_ATTRIBUTE, message)
            return True
        element.error(Code.BAD_ELEMENT, message)
        return False

    def _parameters(self, element: Element) -> None:
        self._sigma_apr = element.number("sigma-apr", self._sigma_apr)
        confidence = element.number("conf-pr", math.nan)
        if self._sigma_apr <= 0:
            element.bad_number("sigma-apr")
        if confidence < 0.01 or confidence > 0.999999:
            element.bad_number("conf-pr")
        circle = element.choice("angular", ("400", "360")) or element.choice("angles", ("400", "360"))
        earlier = self._builder.preferences
        self._builder.preferences = replace(
            earlier,
            angles={"400": "gon", "360": "deg", None: earlier.angles}[circle],
            scaled_by=element.choice("sigma-act", ("aposteriori", "apriori")) or earlier.scaled_by,
            confidence=earlier.confidence if math.isnan(confidence) else confidence,
        )
        ignored = [name for name in element.attributes if name not in schema.PARAMETERS_READ]
        if ignored:
            harmless = schema.PARAMETERS_WITHOUT_EFFECT.issuperset(ignored)
            message = Message("These parameters are ignored: {names}.", names=[shown(name) for name in ignored])
            self._problems.note(Code.GAMA_IGNORED, INFO if harmless else WARNING, message, element.line)

    def _implicit_stdevs(self, element: Element) -> None:
        self._implicit = {}
        for name in dict.fromkeys(schema.IMPLICIT_STDEV.values()):
            terms = [to_number(word) for word in element.text(name).split()]
            if len(terms) > (3 if name == "distance-stdev" else 1) or any(map(math.isnan, terms)):
                element.bad_number(name)
            elif any(terms):
                self._implicit[name] = terms + [0.0, 0.0, 1.0][len(terms) :]

    def _cluster(self, element: Element) -> None:
        self._first_row = len(self._rows)
        self._station, self._hi = element.point("from", "") or None, element.number("from_dh", 0.0)
        self._sets += element.tag == "obs"
        self._rows.set_number = self._sets if element.tag == "obs" else 0

    def _observation(self, element: Element) -> None:
        tag, code = element.tag, _CODE_OF_TAG[element.tag]
        station = element.point("from", self._station)
        if tag == "angle":  # "to" and "rs" are the obsolete names of "bs" and "fs"
            ends = station, element.point("fs", element.point("rs", "") or None), _backsight(element)
        else:
            ends = station, element.point("to"), ""
        sign, unit, length = 1.0, MM, math.nan
        if KINDS[code].angular:
            text = element.text("val")
            degrees = parse_dms(text) if "-" in text[1:] or not text.isascii() else None
            value, unit = (element.number("val") * GON, CC) if degrees is None else (degrees * DEGREE, ARC_SECOND)
            sign = 1.0 if tag == "z-angle" or self.frame.clockwise else -1.0
        else:
            value = element.number("val")
        if tag == "dh":
            kilometres = element.number("dist", math.nan)
            if kilometres < 0:
                element.bad_number("dist")
            implicit = self._sigma_apr * math.sqrt(kilometres) if kilometres > 0 else math.nan
            hi, ht, length = 0.0, 0.0, kilometres * 1000
        else:
            implicit = self._implicit_stdev(tag, value)
            hi, ht = element.number("from_dh", self._hi), element.number("fs_dh" if tag == "angle" else "to_dh", 0.0)
        self._rows.add(code, ends, value, element.number("stdev", implicit), unit, sign, element.line, hi, ht, length)

    def _implicit_stdev(self, tag: str, value: float) -> float:
        """For distances it is a + b·Dᶜ in mm, with D in km."""
        a, b, c = self._implicit.get(schema.IMPLICIT_STDEV[tag], (math.nan, 0.0, 1.0))
        try:
            return a + b * math.pow(abs(value) / 1000, c) if b else a
        except (OverflowError, ValueError):
            return math.inf

    def _point(self, element: Element, observed: bool) -> None:
        name, xyz = self._points.read(element, observed)
        if observed:
            if not any(map(element.text, "xyz")):
                element.missing("x, y, z")
            for letter, value, (axis, sign) in zip("xyz", xyz, self.frame.axes()):
                if element.text(letter):
                    self._rows.add(_POSITION[axis], ("", name, ""), value, math.nan, MM, sign, element.line)

    def _vector(self, element: Element) -> None:
        ends = element.point("from"), element.point("to"), ""
        hi, ht = element.number("from_dh", 0.0), element.number("to_dh", 0.0)
        if hi != ht and not self._has_antenna_heights:
            self._has_antenna_heights = True
            message = Message("The heights from_dh and to_dh of vectors are applied. Gama itself ignores them.")
            self._problems.note(Code.GAMA_ANTENNA_HEIGHTS, WARNING, message, element.line)
        for name, (axis, sign) in zip(("dx", "dy", "dz"), self.frame.axes()):
            self._rows.add(_VECTOR[axis], ends, element.number(name), math.nan, MM, sign, element.line, hi, ht)

    def _covariance(self, element: Element, text: str) -> None:
        self._has_covariance = True
        first = self._first_row
        band = read_band(element, text, len(self._rows) - first)
        if band is not None:
            self._rows.set_stdevs(first, band[:, 0] ** 0.5)
            for rows, correlation in correlated_blocks(element, band, self._rows.signs(first)):
                self._rows.blocks[len(rows)].append((first + rows, correlation))
                self._correlates_coordinates |= self._open[-1].tag in ("vectors", "coordinates")


def _backsight(element: Element) -> str:
    return element.point("bs", element.point("to", "") or None)
