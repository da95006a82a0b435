"""Punching of a footing under a column, on every perimeter within twice the depth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.checks.concrete.footings.forces import Footing, footing_of, is_footing
from loadpath.checks.concrete.plates.sections import Sections, sections_of
from loadpath.checks.concrete.plates.steel import ask_for_bars
from loadpath.checks.concrete.section.shear import Shear
from loadpath.checks.context import Context
from loadpath.checks.required import for_punching
from loadpath.checks.sheet import Finding, Missing, Sheet, worst
from loadpath.codes.ec2 import punching as ec2
from loadpath.codes.ec2.shear import least_stress, size_factor
from loadpath.forces.footings.legs import Box
from loadpath.forces.footings.soil import Bedded
from loadpath.geometry.plan import Array, grown
from loadpath.loads.combinations import Situation, worst_factors
from loadpath.model.elements import Role
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member

_DISTANCES = np.linspace(0.1, 2.0, 20)
"""From the column's face, in depths."""
_MOST_STEEL = 0.02
_LARGEST_PEDESTAL = 0.25


@dataclass(frozen=True, eq=False)
class _Perimeter:
    a: float
    line: BaseGeometry
    d: float
    v_ed: float
    relief: float
    edges: int
    """How many of the footing's edges make it one-sided."""


def punching(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    zones = sections_of(member, context, sheet)[0] if is_footing(member, context) else []
    if not zones or zones[0].sheet().is_blocked:
        return
    footing = footing_of(member, context, sheet)
    columns = [
        (bedded, box)
        for bedded in footing.legs
        for box in bedded.loaded.patches
        if box.seat.member.role is Role.COLUMN
        or (
            box.seat.run is None and box.seat.shape.area < _LARGEST_PEDESTAL * member.footprint.area
        )
    ]
    for bedded, box in columns:
        along = bedded.leg.outline.strip.direction
        zone = max(zones, key=lambda z: np.allclose(z.zone.plate.frame.u[:2], along))
        own = zone.sheet()
        own.part = say("at '{}'", box.seat.member.label) if len(columns) > 1 else None
        if box.seat.shape.intersects(member.footprint):
            yield _Base(footing, bedded, box, zone).judge(own)


class _Base:
    def __init__(self, footing: Footing, bedded: Bedded, box: Box, zone: Sections) -> None:
        self._footing, self._zone, self._outline = footing, zone, footing.member.footprint
        self._column = box.seat.shape.convex_hull
        self._axes = bedded.leg.outline.axes
        self._force = bedded.loaded.patches[box].sum(axis=(1, 2))
        legs = footing.legs
        self._points = np.concatenate([each.leg.points.reshape(-1, 2) for each in legs])
        self._areas = np.concatenate([each.leg.areas.ravel() for each in legs])
        self._depths = np.concatenate([each.leg.depths.ravel() for each in legs])
        nets = (
            e.up - e.loaded.down + (bedded.loaded.patches[box] if e is bedded else 0) for e in legs
        )
        self._net = np.concatenate([net.reshape(len(net), -1) for net in nets], axis=1)
        self._distances = shapely.distance(self._column, shapely.points(self._points))
        place = zone.zone.plate.frame.local(np.append(box.seat.centre, 0.0))[None, :2]
        width = np.sqrt(self._column.area) + 5 * zone.thickness
        self._bars = [zone.steel.layers(Face.INNER, axis, place, width) for axis in (0, 1)]

    def judge(self, sheet: Sheet) -> Finding:
        """With unknown bars, it fails only if the most that count would not do."""
        steel = self._zone.steel
        is_known = steel.is_known(Face.INNER)
        d_y, d_z = (float(bars.depth[0]) for bars in self._bars)
        lost = self._zone.thickness - (
            sheet.apply("d", ec2.mean_depth, d_y=d_y, d_z=d_z) - 0.012 * (not is_known)
        )
        d = self._thickness_within(0.05) - lost
        perimeters = list(filter(None, (self._perimeter(a, lost) for a in _DISTANCES * d)))
        areas = [float(bars.area[0]) if is_known else _MOST_STEEL * d for bars in self._bars]
        crushing = self._crushing(sheet.fork(), d)
        if not perimeters:
            return crushing
        at = max(perimeters, key=lambda p: self._around(sheet.blank(), p, areas).utilisation or 0)
        finding = self._around(sheet, at, areas)
        if finding.status is Status.FAIL and steel.link_source():
            sheet.need(Missing("footing links", say("a method for links against punching")))
        elif finding.status is not Status.FAIL and not is_known:
            ask_for_bars(sheet, steel, [Face.INNER])
        if sheet.is_blocked:
            finding = sheet.incomplete(finding.demand or 0.0, "kN")

        def ratio(area: float) -> float:
            return self._around(sheet.blank(), at, [area, area]).ratio

        provided = math.sqrt(areas[0] * areas[1]) if is_known else None
        sizing = partial(for_punching, steel.key(Face.INNER), ratio, d, provided)
        return worst([finding, crushing]).with_steel(sizing)

    def _thickness_within(self, a: float) -> float:
        near = (self._distances <= max(a, self._distances.min() + 0.01)) & (self._areas > 0)
        return float(self._depths[near].min() if near.any() else self._depths.min())

    def _perimeter(self, a: float, lost: float) -> _Perimeter | None:
        ring, d = self._column.buffer(a), self._thickness_within(a) - lost
        line = ring.boundary.intersection(self._outline)
        inside = self._distances <= a
        if d <= 0 or a > 2 * d + 1e-6 or line.length < 0.2 * ring.length or not inside.any():
            return None
        pressure = self._net[:, inside].sum(axis=1) / self._areas[inside].sum()
        relief = pressure * ring.intersection(self._outline).area
        factors = worst_factors(self._footing.actions, self._force - relief, Situation.ULTIMATE)
        v_ed, relieved = float(factors @ self._force), float(factors @ relief)
        return _Perimeter(a, line, d, v_ed, relieved, self._one_sided(a))

    def _one_sided(self, a: float) -> int:
        """The directions in which it runs off the footing at one side only."""
        reaches = []
        for shape in (self._column, self._outline):
            local: Array = shapely.get_coordinates(shape) @ self._axes.T
            reaches.append(np.array([-local.min(axis=0), local.max(axis=0)]))
        room = reaches[1] - reaches[0]
        return int(((room.min(axis=0) < a) & (room.max(axis=0) > a + 0.05)).sum())

    def _beta(self, sheet: Sheet, edges: int) -> float:
        keys = ("punching_beta_edge", "punching_beta_corner")
        return sheet.record("beta", sheet.parameter(keys[edges - 1]) if edges else 1.0)

    def _around(self, sheet: Sheet, at: _Perimeter, areas: list[float]) -> Finding:
        own, d = self._zone.materials, sheet.record("d", at.d, "mm")
        k = sheet.apply("k", size_factor, d=d)
        rho = sheet.apply("rho_l", ec2.steel_ratio, rho_y=areas[0] / d, rho_z=areas[1] / d)
        c_min, c_rd = map(sheet.parameter, ("punching_v_min_factor", "punching_c_rd"))
        v_min = sheet.apply("v_min", least_stress, c_min=c_min, k=k, f_ck=own.f_ck)
        v_rd_c = sheet.apply(
            "v_rd_c", ec2.concrete_resistance,
            c_rd=c_rd, gamma_c=own.gamma_c, k=k, rho=rho, f_ck=own.f_ck, v_min=v_min,
        )  # fmt: skip
        a, u = sheet.record("a", at.a, "m"), sheet.record("u", at.line.length, "m")
        resistance = sheet.apply("v_rd", ec2.base_resistance, v_rd_c=v_rd_c, u=u, d=d, a=a)
        net = sheet.apply("v_ed_red", ec2.net_force, v_ed=at.v_ed, relief=at.relief)
        corners = shapely.get_coordinates(at.line.convex_hull)
        sheet.mark(
            np.column_stack([corners, np.full(len(corners), self._footing.member.solid.bottom)])
        )
        demand = self._beta(sheet, at.edges) * max(net, 0.0)
        return sheet.compare(demand, resistance, "kN", say("at {:.2f} m from the column", a))

    def _crushing(self, sheet: Sheet, d: float) -> Finding:
        own, footing = self._zone.materials, self._footing
        face = self._column.boundary.intersection(grown(self._outline, -0.01))
        u_0 = sheet.record("u_0", face.length or self._column.length, "m")
        resistance = sheet.apply(
            "v_rd_max", ec2.crushing_resistance, factor=sheet.parameter("punching_crushing_factor"),
            nu=Shear.of(sheet, own, footing.member).nu, f_cd=own.f_cd, u_0=u_0, d=d,
        )  # fmt: skip
        v_ed = float(worst_factors(footing.actions, self._force, Situation.ULTIMATE) @ self._force)
        demand = self._beta(sheet, self._one_sided(0.05)) * v_ed
        return sheet.compare(demand, resistance, "kN", say("crushing at the column's face"))
