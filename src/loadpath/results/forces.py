"""Forces and deflections by member. Every result has the rows of load as its first axis."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from loadpath.analysis.assembly.matrices import both
from loadpath.analysis.assembly.problem import Bar, Panel, Vector, axes_of
from loadpath.analysis.assembly.response import JointForces, Response
from loadpath.analysis.shells.elastic import Field
from loadpath.geometry.plan import Array, unit
from loadpath.structure.links import Kind, Link
from loadpath.structure.model import Model
from loadpath.structure.pieces import Form, Piece, Unfit, nearest
from loadpath.supports.graph import GROUND
from loadpath.supports.members import Member

_SAMPLE = 0.05


class Forces:
    """Points are in the building's x, y and z. A member that is not idealised raises Unfit."""

    def __init__(self, model: Model, response: Response) -> None:
        self._model, self._response = model, response
        self._fields: dict[Piece, Field] = {}

    def along(self, bar: Piece, x: Array, after: bool = False) -> Array:
        """(rows, k, 6) at distances from a bar's start: N, V_y, V_z, T, M_y and M_z in its `axes`.

        Tension is positive, and a positive M_y hogs. At a point load they are those before it,
        or `after` it.
        """
        part = self._model.parts[bar]
        assert isinstance(part, Bar)
        turn = both(axes_of(part.span, part.up)) @ both(bar.axes).T
        return np.asarray(self._response.bar(part).forces(x, after) @ turn)

    def section(self, member: Member, at: Vector) -> Array:
        """(rows, 6) as `along`, in the member's bar or rib nearest to a point."""
        bar, x = self._on_a_bar(member, np.asarray(at, dtype=float))
        return self.along(bar, np.array([x]))[:, 0]

    def sagging(self, member: Member, at: Vector, width: float = 0.0) -> Array:
        """(rows,): the moment in a beam or rib together with the slabs that it is cast with.

        Its axial force and theirs are a couple. Their own moment counts over `width`.
        """
        bar, x = self._on_a_bar(member, np.asarray(at, dtype=float))
        own, point = self.along(bar, np.array([x]))[:, 0], bar.part.origin + x * bar.axes[0]
        flanges = [p for p in self._flanges(bar) if p.distances(point[None])[0] < 1.5]
        beside = shapely.Point(point[:2]).buffer(bar.strip.width)
        levers = [
            float(plate.middle.at(point[:2]) - point[2]) * bar.axes[2, 2]
            for plate in flanges
            if plate.plan.intersects(beside)
        ]
        moment = -own[:, 4] + own[:, 0] * (np.mean(levers) if levers else 0.0)
        for plate in flanges if width else ():
            ends = (point[:2] + side * width * bar.strip.normal for side in (-0.5, 0.5))
            points, step = _sampled(*(plate.middle.over(end) for end in ends))
            points = points[shapely.intersects_xy(plate.plan, *points[:, :2].T)]
            if len(points):
                moment -= self._across(plate, points, bar.axes[0])[..., 0].sum(axis=1) * step
        return np.asarray(moment)

    def shell(self, member: Member, points: Array) -> Array:
        """(rows, k, 8) per metre: m_u, m_v, m_uv, v_u, v_v, n_u, n_v and n_uv.

        They are in the `axes` of the nearest shell, whose u follows a slab's x or a wall's length.
        A positive moment stretches the side of the normal, so it hogs a slab. Tension is positive.
        """
        shells, points = self._pieces(member, bars=False), np.reshape(points, (-1, 3))
        owners = nearest(shells, points)
        found = np.empty((len(self._response.factors), len(points), 8))
        for number in np.unique(owners):
            found[:, owners == number] = self._in(shells[number], points[owners == number])
        return found

    def strip(self, member: Member, start: Vector, end: Vector) -> Array:
        """(rows, 3): the mean moment, shear and normal force per metre across a cut in its shells.

        The shear is that on the face to the right of the cut, seen from the side of the normal.
        """
        shells = self._pieces(member, bars=False)
        points, _ = _sampled(np.asarray(start, dtype=float), np.asarray(end, dtype=float))
        owners, run = nearest(shells, points), np.subtract(end, start, dtype=float)
        values = [
            self._across(shells[n], points[owners == n], np.cross(run, shells[n].axes[2]))
            for n in np.unique(owners)
        ]
        return np.asarray(np.concatenate(values, axis=1).mean(axis=1))

    def motion(self, member: Member, at: Vector) -> Array:
        """(rows, 6), along and about x, y and z. It includes that of the supports."""
        point, pieces = np.asarray(at, dtype=float), self._pieces(member)
        piece = pieces[int(nearest(pieces, point[None])[0])]
        part = self._model.parts[piece]
        if isinstance(part, Panel):
            return self._response.motion(part, point)[:, 0]
        moved = self._response.bar(part).motion(np.array([_distance(piece, point)]))
        return np.asarray(moved[:, 0] @ both(axes_of(part.span, part.up)))

    def joint(self, link: Link, about: Vector | None = None) -> Array:
        """(rows, 6): what it puts on its first piece, about its middle unless a point is given."""
        centre = link.seat.ends.mean(axis=0) if about is None else about
        none = np.zeros((len(self._response.factors), 6))
        return sum((each.total(centre) for each in self.stations(link)), none)

    def stations(self, link: Link) -> list[JointForces]:
        """The forces and gaps along a joint, or over the soil."""
        return [self._response.joint(joint) for joint in self._model.joints[link]]

    def reactions(self, member: Member) -> dict[Member | str, Array]:
        """(rows, 3): the force that each member joined to it, and the ground, puts on it."""
        found: dict[Member | str, Array] = {}
        for link in dict.fromkeys(k for piece in self._pieces(member) for k in self._links[piece]):
            first, second = link.first.member, link.second.member if link.second else GROUND
            if first is not second:
                other, sign = (second, 1) if first is member else (first, -1)
                found[other] = found.get(other, 0.0) + sign * self.joint(link)[:, :3]
        return found

    @cached_property
    def _links(self) -> dict[Piece, list[Link]]:
        found: dict[Piece, list[Link]] = defaultdict(list)
        for link in self._model.joints:
            for piece in link.pieces:
                found[piece].append(link)
        return found

    def _pieces(self, member: Member, bars: bool | None = None) -> Sequence[Piece]:
        if member in self._model.unfit:
            raise Unfit(self._model.unfit[member])
        found = [piece for piece in self._model.pieces[member] if bars in (None, piece.is_bar)]
        if not found:
            raise Unfit(f"it has no {'bar' if bars else 'shell'}")
        return found

    def _on_a_bar(self, member: Member, point: Array) -> tuple[Piece, float]:
        bars = self._pieces(member, bars=True)
        bar = bars[int(nearest(bars, point[None])[0])]
        return bar, _distance(bar, point)

    def _flanges(self, bar: Piece) -> list[Piece]:
        cast = (link for link in self._links[bar] if link.kind is Kind.CAST)
        return list(dict.fromkeys(p for link in cast for p in link.pieces if p.form is Form.PLATE))

    def _in(self, shell: Piece, points: Array) -> Array:
        part = self._model.parts[shell]
        assert isinstance(part, Panel)
        if shell not in self._fields:
            self._fields[shell] = self._response.panel(part)
        if shell.form is Form.PLATE:
            points = shell.middle.over(points[:, :2])
        return self._fields[shell].forces(part.facet.local(points))

    def _across(self, shell: Piece, points: Array, normal: Array) -> Array:
        c, s = unit(shell.axes[:2] @ normal)
        values, tensor = self._in(shell, points), np.array([c * c, s * s, 2 * c * s])
        each = values[..., :3] @ tensor, values[..., 3:5] @ [c, s], values[..., 5:] @ tensor
        return np.stack(each, axis=-1)


def _distance(bar: Piece, point: Array) -> float:
    start, end = bar.ends
    return float(np.clip((point - start) @ bar.axes[0], 0, np.linalg.norm(end - start)))


def _sampled(start: Array, end: Array) -> tuple[Array, float]:
    length = float(np.linalg.norm(end - start))
    count = int(length / _SAMPLE) + 1
    return start + np.outer((np.arange(count) + 0.5) / count, end - start), length / count
