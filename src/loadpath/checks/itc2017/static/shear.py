"""Shear along the supports, from the elastic forces under q_max, and the reach of the stirrups."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from loadpath.checks.itc2017.range import out_of_range
from loadpath.checks.itc2017.static.corners import PUNCHING_ZONE, corners_of
from loadpath.checks.itc2017.static.forces import Forces, forces_in
from loadpath.checks.itc2017.static.panel import StaticPanel
from loadpath.checks.itc2017.steel import plate_steel
from loadpath.checks.itc2017.struts import (
    plain_resistance,
    require_close_links,
    strut_angles,
    truss_resistance,
)
from loadpath.checks.sheet import MODELLED_BARS, PROJECT_FILE, Finding, Sheet, worst
from loadpath.codes.itc2017 import kinematic
from loadpath.codes.sia262 import shear as sia
from loadpath.geometry.frame import Frame, spatial
from loadpath.geometry.plan import Array, Interval, Strip, merged
from loadpath.reinforcement.modelled import Face, Links
from loadpath.reinforcement.plates import MODEL, PlateSteel
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.panels import Condition

_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Window:
    """A stretch of an edge over which the shear is averaged."""

    forces: Forces
    side: Strip
    along: Interval
    steel: PlateSteel
    """Seen from the edge: u runs along it and v into the panel."""

    @cached_property
    def inward(self) -> Array:
        return self.forces.model.vectors(self.side.normal)

    def points(self, distance: float) -> Array:
        stops = self.along[0] + (np.arange(8) + 0.5) / 8 * (self.along[1] - self.along[0])
        return self.forces.model.points(np.array([self.side.point(s, distance) for s in stops]))

    def shear(self, distance: float) -> float:
        return float(np.interp(distance, *self._profile))

    @cached_property
    def _profile(self) -> tuple[Array, Array]:
        """The mean shear against the distance from the face, as far as the panel goes."""
        distances = np.arange(_STEP, max(self.forces.panel.field.size) / 2, _STEP)
        points = self.points(0.0) + distances[:, None, None] * self.inward
        flat = points.reshape(-1, 2)
        flow = self.forces.shear_towards(flat, -self.inward).reshape(len(distances), -1)
        own = shapely.intersects_xy(self.forces.model.shape(self.forces.panel.field.plan), *flat.T)
        flow[~np.logical_and.accumulate(own.reshape(flow.shape))] = np.nan
        return distances, np.nansum(flow, axis=1) / np.maximum(np.isfinite(flow).sum(axis=1), 1)

    @cached_property
    def d_v(self) -> float:
        layers = self.forces.panel.layers_at(Face.OUTER, self.points(0.1).mean(axis=0))
        return float(np.mean([layer.depth for layer in layers]))

    def plain(self, sheet: Sheet, distance: float) -> float:
        """The resistance without stirrups, with the strain of the bars that are in tension."""
        panel, points = self.forces.panel, self.points(distance)
        m_d = float(self.forces.hogging(points, self.inward).mean())
        layers = panel.layers_at(Face.OUTER if m_d > 0 else Face.INNER, points.mean(axis=0))
        m_rd = float(self.inward**2 @ [panel.resistance(layer) for layer in layers])
        elastic = (sheet.record("m_d", abs(m_d), "kNm/m"), m_rd) if abs(m_d) < m_rd else None
        return plain_resistance(sheet, self.d_v, panel.strengths, elastic)

    def at_the_face(self, sheet: Sheet) -> tuple[float, float]:
        """The moment is read on the support's axis, where it is largest, and beside the face."""
        sheet.record("d_v", self.d_v, "mm")
        distance = min((self._to_axis, self.d_v / 2), key=lambda x: self.plain(sheet.blank(), x))
        v_d = sheet.record("v_d", abs(self.shear(self.d_v / 2)), "kN/m")
        return v_d, self.plain(sheet, distance)

    @cached_property
    def _to_axis(self) -> float:
        middle = shapely.Point(self.side.point(sum(self.along) / 2))
        gap = min(seat.axis.distance(middle) for seat in self.forces.model.bay.seats)
        return 0.005 - gap if gap < 0.5 else 0.0

    @cached_property
    def zone(self) -> float:
        """How far from the face the concrete alone does not do."""
        scratch, panel = self.forces.sheet.blank(), self.forces.panel
        v_d, v_rd = self.at_the_face(scratch)
        distances, shears = self._profile
        in_reach = np.logical_and.accumulate(shears > 0) & (distances > self.d_v / 2)
        suspect = in_reach & (shears > plain_resistance(scratch, self.d_v, panel.strengths))
        for distance in distances[suspect][::-1].tolist():
            if self.shear(distance) > self.plain(scratch, distance):
                return max(distance + _STEP, self.d_v)
        return self.d_v if v_d > v_rd else 0.0

    def links(self) -> Links:
        """The lighter of those near the face and those over the whole zone."""
        found = []
        zone = max(self.zone, self.d_v)
        for depth in {min(zone, 2 * self.d_v), zone}:
            links = self.steel.links(1, 0.0, 1, self.along, depth)
            is_short = 0 < links.reach < depth
            found.append(
                self.steel.links(1, 0.0, 1, self.along, links.reach) if is_short else links
            )
        return min(found, key=lambda links: links.ratio)

    def sheet(self) -> Sheet:
        sheet, z = self.forces.sheet.fork(), self.forces.panel.field.plate.frame.origin[2]
        corners = [(0, 0.0), (1, 0.0), (1, self.d_v), (0, self.d_v)]
        sheet.mark(np.array([spatial(self.side.point(self.along[i], x), z) for i, x in corners]))
        return sheet


def windows_of(forces: Forces) -> list[Window]:
    return forces.panel.context.once((Window, forces), lambda: list(_windows(forces)))


def _windows(forces: Forces) -> Iterator[Window]:
    panel, field = forces.panel, forces.panel.field
    assert field.panel is not None
    width = forces.sheet.parameter("averaging_width_mm")
    corners, frame = corners_of(field.panel), field.plate.frame
    centre = forces.model.points(shapely.get_coordinates(field.plan.representative_point())[0])
    reserved = PUNCHING_ZONE * min(layer.depth for layer in panel.layers_at(Face.OUTER, centre))
    for edge in field.panel.edges:
        side = edge.side
        if any(edge is corner.cap for corner in corners):
            continue
        origin = spatial(side.start, frame.origin[2])
        plate = replace(
            field.plate, frame=Frame(origin, spatial(side.direction), spatial(side.normal), frame.w)
        )
        window = ((0.0, side.length), (0.0, max(field.size)))
        steel = plate_steel(forces.sheet, plate, window, panel.context, panel.context.detailing)
        low = reserved * any(edge is corner.after for corner in corners)
        high = side.length - reserved * any(edge is corner.before for corner in corners)
        held = ((p.start, p.end) for p in edge.parts if p.condition is not Condition.FREE)
        for start, end in ((max(a, low), min(b, high)) for a, b in merged(held, 0.07)):
            if end - start > 0.1:
                spare = max(end - start - width, 0.0)
                for shift in np.linspace(
                    0, spare, math.ceil(2 * spare / width - 0.01) + 1
                ).tolist():
                    yield Window(forces, side, (start + shift, end - spare + shift), steel)


def judge_shear(panel: StaticPanel) -> Finding | None:
    forces = forces_in(panel)
    if isinstance(forces, Sheet):
        return forces.incomplete(unit="kN/m")
    findings = [_judge(window) for window in windows_of(forces)]
    return worst(findings) if findings else None


def _judge(window: Window) -> Finding:
    sheet, panel = window.sheet(), window.forces.panel
    assert panel.field.panel is not None
    if any(p.condition is Condition.FREE for e in panel.field.panel.edges for p in e.parts):
        sheet.doubt(out_of_range("shear gathers where a support stops at a free edge"))
    v_d, v_rd = window.at_the_face(sheet)
    source = panel.steel.link_source()
    if source is not None and (window.zone > 0 or window.links().reach > 2 * window.d_v):
        linked = sheet.fork()
        linked.cite("links", "", MODELLED_BARS if source == MODEL else PROJECT_FILE)
        finding = _with_links(linked, window, v_d)
        is_better = finding.status is Status.PASS and (finding.utilisation or 0) < v_d / v_rd
        if window.zone > 0 or is_better:
            return finding
    sheet.method = "without stirrups"
    if window.zone == 0:
        return sheet.compare(v_d, v_rd, "kN/m")
    if v_d <= v_rd:
        inside = window.zone - _STEP
        v_d, v_rd = sheet.record("v_d", window.shear(inside), "kN/m"), window.plain(sheet, inside)
    sheet.assume("its bars are known and no links are given or modelled, so it has none")
    needed = say("it has no stirrups, and needs them within {:.2f} m of its supports", window.zone)
    return sheet.compare(v_d, v_rd, "kN/m", needed)


def _with_links(sheet: Sheet, window: Window, v_face: float) -> Finding:
    sheet.method = "with stirrups"
    sheet.record("v_face", v_face, "kN/m")
    links, material = window.links(), window.forces.panel.strengths
    z = sheet.apply("z", kinematic.shear_lever_arm, d_v=window.d_v)

    def demand(alpha: float) -> float:
        """Load on a raft or roof within z cot alpha goes straight into the support."""
        return abs(window.shear(sia.control_distance(z=z, alpha=alpha)))

    def reserve(alpha: float) -> float:
        resistance = truss_resistance(sheet.blank(), links.ratio, z, alpha, material)
        return resistance / max(demand(alpha), 1e-6)

    alpha = max(strut_angles(sheet), key=reserve)
    v_d = sheet.record("v_d", demand(alpha), "kN/m")
    v_rd = truss_resistance(sheet, links.ratio, z, alpha, material)
    require_close_links(sheet, links.spacing, sia.control_distance(z=z, alpha=alpha))
    if links.ratio == 0:
        v_d, v_rd = v_face, min(window.at_the_face(sheet)[1], 0.999 * v_face)
        return sheet.compare(v_d, v_rd, "kN/m", "part of a support has no stirrups")
    per_ratio = sia.stirrup_resistance(rho_w=1.0, z=z, f_sd=material.f_sd, alpha=alpha)
    sheet.compare_steel("links", v_d / per_ratio, links.ratio, "%")
    return sheet.compare(v_d, v_rd, "kN/m")


def judge_zone(panel: StaticPanel) -> Finding | None:
    forces, source = forces_in(panel), panel.steel.link_source()
    if isinstance(forces, Sheet) or source is None:
        return None
    needy = [window for window in windows_of(forces) if window.zone > 0]
    if not needy:
        return None
    window = max(needy, key=lambda w: w.zone / min(max(w.links().reach, 0.01), 100.0))
    sheet, reach = window.sheet(), window.links().reach
    sheet.record("b_s", window.zone, "m")
    sheet.record("b_s_provided", reach, "m")
    provided = say("reach {:.2f} m", reach) if source == MODEL else "cover the element"
    return sheet.verdict(
        reach >= window.zone - _STEP,
        say("stirrups are needed within {:.2f} m of the supports and {}", window.zone, provided),
        window.zone / max(reach, 0.01),
    )
