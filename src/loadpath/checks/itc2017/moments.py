"""The moments that a panel's bars resist in the span and along each edge."""

from dataclasses import dataclass
from itertools import pairwise

from loadpath.checks.context import Context
from loadpath.checks.itc2017.materials import Strengths, strengths
from loadpath.checks.itc2017.steel import moment_resistance, plate_steel, require_bars
from loadpath.checks.sheet import Sheet
from loadpath.geometry.plan import Interval
from loadpath.model.elements import Role
from loadpath.reinforcement.detailing import Detailing
from loadpath.reinforcement.modelled import Face, Layer
from loadpath.reinforcement.plates import PlateSteel
from loadpath.sentences import series
from loadpath.supports.panels import Condition
from loadpath.supports.shelter.fields import Field, Joint

HOLDING = (Condition.FIXED, Condition.CONTINUOUS)
_CORNER_ZONE = 0.2
_BAR_END_ZONE = 0.1
"""Bars stop short of their member's end by the cover, so it is read this far in."""
_INTO_A_WALL, _INTO_A_SLAB = 0.12, 0.08
"""Less than this is no anchorage at all. The length that the code requires is not known."""
_SPAN_ZONE_START = 0.15
"""As a share of the short span. Nearer to a support, span bars may be curtailed."""


@dataclass(frozen=True)
class EdgeMoment:
    resistance: float
    """Of the joint: the weaker member's, averaged along the edge."""
    own: float
    """Of the panel's own hogging bars."""
    layer: Layer
    steps: tuple[tuple[float, float], ...]
    """Distance from the edge and hogging resistance, wherever bars stop and it drops."""


@dataclass(frozen=True)
class Direction:
    """The bars that run along one axis of a panel."""

    axis: int
    length: float
    across: Interval
    span: float
    span_layer: Layer
    ends: tuple[EdgeMoment, EdgeMoment]


def trimmed(stretch: Interval) -> Interval:
    margin = min(_CORNER_ZONE, (stretch[1] - stretch[0]) / 10)
    return stretch[0] + margin, stretch[1] - margin


def cuts_between(
    steel: PlateSteel, face: Face, axis: int, zone: Interval, across: Interval
) -> list[float]:
    """One cut for each stretch of the zone in which no bar starts or stops."""
    ends = [end for end in steel.bar_ends(face, axis, across) if zone[0] < end < zone[1]]
    return [(a + b) / 2 for a, b in pairwise([zone[0], *ends, zone[1]]) if b - a > 0.004] or [
        sum(zone) / 2
    ]


def span_zone(field: Field, axis: int) -> Interval:
    margin = _SPAN_ZONE_START * min(field.size)
    return margin, field.size[axis] - margin


def support_cut(steel: PlateSteel, axis: int, face: float, inward: int) -> float:
    """Hogging bars must run into the support. At a wall's corner they are read just before it."""
    low, high = steel.extent(axis)
    if steel.plate.members[0].role is not Role.WALL:
        wanted = face - inward * _INTO_A_WALL
    elif abs(steel.plate.frame.axis(axis)[2]) > 0.5:
        return face - inward * _INTO_A_SLAB
    else:
        wanted = face + inward * _BAR_END_ZONE
    return min(max(wanted, low + _BAR_END_ZONE), high - _BAR_END_ZONE)


def neighbour_moment(
    sheet: Sheet,
    name: str,
    joint: Joint,
    stretch: Interval,
    context: Context,
    detailing: Detailing,
    is_design: bool,
) -> float:
    """The hogging resistance of what lies beyond a joint."""
    plate = joint.neighbour
    assert plate is not None
    steel = plate_steel(sheet, plate, ((joint.start, joint.end), (0.0, 1.0)), context, detailing)
    require_bars(sheet, steel, [Face.OUTER], detailing)
    quiet = sheet.blank()
    theirs = strengths(quiet, plate.members, context, is_design)
    sheet.rely_on(quiet)
    layer = steel.layer(Face.OUTER, 1, support_cut(steel, 1, 0.0, 1), stretch)
    return moment_resistance(sheet, name, layer, theirs)


@dataclass(frozen=True)
class Moments:
    field: Field
    steel: PlateSteel
    strengths: Strengths
    context: Context
    detailing: Detailing
    is_design: bool
    scratch: Sheet
    """Takes the figures that are only compared, not reported."""

    def direction(self, sheet: Sheet, name: str, axis: int, across: Interval) -> Direction:
        across = self.steel.within(1 - axis, across)
        layer = self.span_layer(axis, across)
        span = moment_resistance(sheet, name, layer, self.strengths)
        first, second = (self._edge(sheet, f"{name}{end + 1}", axis, end, across) for end in (0, 1))
        return Direction(axis, self.field.size[axis], across, span, layer, (first, second))

    def span_layer(self, axis: int, across: Interval) -> Layer:
        """The weakest cut. Bars gathered at the sides do not make up for a thin middle."""
        quarter = (across[1] - across[0]) / 4
        bands = [across, (across[0] + quarter, across[1] - quarter)] if quarter > 0.4 else [across]
        cuts = cuts_between(
            self.steel,
            Face.INNER,
            axis,
            self.steel.within(axis, span_zone(self.field, axis)),
            across,
        )
        layers = (self.steel.layer(Face.INNER, axis, at, band) for at in cuts for band in bands)
        return min(layers, key=lambda layer: layer.area * layer.depth)

    def _edge(self, sheet: Sheet, name: str, axis: int, end: int, across: Interval) -> EdgeMoment:
        face, inward = (self.field.size[axis], -1) if end else (0.0, 1)
        cut = support_cut(self.steel, axis, face, inward)
        layer = self.steel.layer(Face.OUTER, axis, cut, across)
        joints = [
            j for j in self.field.edges[2 * axis + end] if j.end > across[0] and j.start < across[1]
        ]
        sheet.state(f"edge_{name}", series(dict.fromkeys(joint.condition for joint in joints)))
        holds = any(joint.condition in HOLDING for joint in joints)
        own = moment_resistance(
            sheet if holds else sheet.blank(), f"{name}_own", layer, self.strengths
        )
        total = length = 0.0
        for number, joint in enumerate(joints):
            stretch = (max(joint.start, across[0]), min(joint.end, across[1]))
            length += stretch[1] - stretch[0]
            if joint.condition in HOLDING:
                label = f"{name}_joint{number + 1 if len(joints) > 1 else ''}"
                here = [cut, face - inward * joint.support_width / 2]
                is_through = (
                    joint.condition is Condition.CONTINUOUS and self.field.panel is not None
                )
                local = min(self._hogging(axis, at, stretch) for at in here[: 1 + is_through])
                total += min(local, self._neighbour(sheet, label, joint, stretch)) * (
                    stretch[1] - stretch[0]
                )
        resistance = sheet.record(f"m_{name}", min(total / length, own) if length else 0.0, "kNm/m")
        steps = self._steps(axis, face, inward, across, resistance)
        return EdgeMoment(resistance, own, layer, steps)

    def _hogging(self, axis: int, at: float, across: Interval) -> float:
        layer = self.steel.layer(Face.OUTER, axis, at, across)
        return moment_resistance(self.scratch, "", layer, self.strengths)

    def _neighbour(self, sheet: Sheet, name: str, joint: Joint, stretch: Interval) -> float:
        return neighbour_moment(
            sheet, name, joint, stretch, self.context, self.detailing, self.is_design
        )

    def _steps(
        self, axis: int, face: float, inward: int, across: Interval, at_edge: float
    ) -> tuple[tuple[float, float], ...]:
        ends = (inward * (end - face) for end in self.steel.bar_ends(Face.OUTER, axis, across))
        steps, current = [], at_edge
        for distance in sorted(end for end in ends if -0.05 < end < 0.45 * self.field.size[axis]):
            moment = self._hogging(
                axis, face + inward * (max(distance, _BAR_END_ZONE) + 0.01), across
            )
            if moment < 0.98 * current:
                steps.append((max(distance, 0.0), moment))
                current = moment
        return tuple(steps)
