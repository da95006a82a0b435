"""The stretches along a panel's supports over which its shear is averaged."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from loadpath.checks.itc2017.static.corners import PUNCHING_ZONE, Corner, corners_of
from loadpath.checks.itc2017.static.forces import Forces
from loadpath.checks.itc2017.steel import plate_steel
from loadpath.checks.itc2017.struts import (
    plain_resistance,
)
from loadpath.checks.sheet import Sheet
from loadpath.geometry.frame import Frame, spatial
from loadpath.geometry.plan import (
    Array,
    Interval,
    Strip,
    merged,
    polygons,
    remainder,
    sides,
    strip_between,
)
from loadpath.reinforcement.modelled import Face, Links
from loadpath.reinforcement.plates import PlateSteel
from loadpath.supports.panels import Condition

STEP = 0.05
_SAMPLES = 8
BESIDE_A_HOLE = 0.3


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
        stops = self.along[0] + (np.arange(_SAMPLES) + 0.5) / _SAMPLES * (
            self.along[1] - self.along[0]
        )
        return self.forces.model.points(np.array([self.side.point(s, distance) for s in stops]))

    def shear(self, distance: float) -> float:
        return float(np.interp(distance, *self._profile))

    @cached_property
    def _profile(self) -> tuple[Array, Array]:
        """The mean shear against the distance from the face, as far as the panel goes."""
        distances = np.arange(STEP, max(self.forces.panel.field.size) / 2, STEP)
        points = self.points(0.0) + distances[:, None, None] * self.inward
        flat = points.reshape(-1, 2)
        flow = self.forces.shear_towards(flat, -self.inward).reshape(len(distances), -1)
        own = shapely.intersects_xy(self.forces.model.shape(self.forces.panel.field.plan), *flat.T)
        flow[~np.logical_and.accumulate(own.reshape(flow.shape))] = np.nan
        return distances, np.nansum(flow, axis=1) / np.maximum(
            np.isfinite(flow).sum(axis=1), _SAMPLES / 2
        )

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

    @cached_property
    def is_inner(self) -> bool:
        """Whether the slab runs on beyond the support."""
        beyond = self.points(self._to_axis - 0.1).mean(axis=0)
        return bool(shapely.contains_xy(self.forces.model.outline, *beyond))

    @property
    def edge_moment(self) -> float:
        """Hogging on the support's axis, under q_d."""
        moments = self.forces.design.moments(self.points(self._to_axis)).mean(axis=0)
        c, s = self.inward
        return float(-moments @ np.array([c * c, s * s, 2 * c * s]))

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
        return float(0.005 - gap) if gap < 0.5 else 0.0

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
                return max(float(distance) + STEP, self.d_v)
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

    def marked_on(self, sheet: Sheet) -> Sheet:
        sheet, z = sheet.fork(), self.forces.panel.field.plate.frame.origin[2]
        corners = [(0, 0.0), (1, 0.0), (1, self.d_v), (0, self.d_v)]
        sheet.mark(np.array([spatial(self.side.point(self.along[i], x), z) for i, x in corners]))
        return sheet


def windows_of(forces: Forces) -> list[Window]:
    return forces.panel.context.once((Window, forces), lambda: list(_windows(forces)))


def _stretches(forces: Forces) -> Iterator[tuple[Strip, list[Interval]]]:
    """The supported parts of each edge, less punching perimeters and holes, and pads' sides."""
    panel, field = forces.panel, forces.panel.field
    assert field.panel is not None
    corners = corners_of(field.panel)

    def reserved(corner: Corner) -> float:
        layers = panel.layers_at(Face.OUTER, forces.model.points(corner.point))
        return PUNCHING_ZONE * min(layer.depth for layer in layers)

    for edge in field.panel.edges:
        if not any(edge is corner.cap for corner in corners):
            low = sum(reserved(corner) for corner in corners if edge is corner.after)
            high = edge.side.length - sum(reserved(c) for c in corners if edge is c.before)
            held = ((p.start, p.end) for p in edge.parts if p.condition is not Condition.FREE)
            band = edge.side.part(0.0, edge.side.length, width=2 * BESIDE_A_HOLE).polygon
            near = (hole.intersection(band) for hole in field.panel.holes)
            cut = [edge.side.extent_of(each) for each in near if each.area > 0]
            solid = (piece for stretch in merged(held, 0.07) for piece in remainder(stretch, cut))
            yield edge.side, [(max(a, low), min(b, high)) for a, b in solid]
    for pad in field.pads:
        for side in sides(polygons(pad.members[0].footprint.convex_hull)[0], 0.01):
            yield strip_between(side.point(side.length), side.start), [(0.0, side.length)]


def _windows(forces: Forces) -> Iterator[Window]:
    panel, field = forces.panel, forces.panel.field
    width, frame = forces.sheet.parameter("averaging_width_mm"), field.plate.frame
    for side, stretches in _stretches(forces):
        origin = spatial(side.start, frame.origin[2])
        plate = replace(
            field.plate, frame=Frame(origin, spatial(side.direction), spatial(side.normal), frame.w)
        )
        window = ((0.0, side.length), (0.0, max(field.size)))
        steel = plate_steel(forces.sheet, plate, window, panel.context, panel.context.detailing)
        for start, end in stretches:
            if end - start > 0.1:
                spare = max(end - start - width, 0.0)
                for shift in np.linspace(
                    0, spare, math.ceil(2 * spare / width - 0.01) + 1
                ).tolist():
                    yield Window(forces, side, (start + shift, end - spare + shift), steel)
