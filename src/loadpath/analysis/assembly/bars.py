"""A bar's Timoshenko elements, all derived from a cantilever's flexibility and so exact."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from loadpath.analysis.assembly.matrices import STEPS, WEIGHTS, arms, both, sixes, stacked
from loadpath.analysis.assembly.problem import AssemblyError, Bar, axes_of
from loadpath.analysis.plates.element import assemble
from loadpath.analysis.plates.noding import Floats, Indices

_FEWEST = 4
"""Elements between two joints, so that the bar can buckle there."""
_SHORTEST = 0.2
"""Of the bar's element size. A joint nearer than this to a node gets no node of its own."""
_BESIDE = 1e-6


class BarElements:
    """Points are measured from the bar's start."""

    def __init__(self, bar: Bar, stops: Sequence[float]) -> None:
        """`stops` are the distances along the bar at which it is joined."""
        area, about_y, about_z, torsion, shear_y, shear_z = astuple(bar.section)
        moduli = np.repeat([bar.modulus, bar.shear_modulus, bar.modulus], [1, 3, 2])
        rigidities = moduli * [area, shear_y, shear_z, torsion, about_y, about_z]
        positive = all(value > 0 for value in (*rigidities, *moduli, bar.size))
        if not positive or np.isinf(rigidities[[0, 3, 4, 5]]).any():
            raise AssemblyError("Its section, moduli and element size must be above zero.")
        self.size, self.axes, self._give = bar.size, axes_of(bar.span, bar.up), 1 / rigidities
        self.x, spans = _nodes(float(np.linalg.norm(bar.span)), stops, bar.size)
        self.points = np.outer(self.x, self.axes[0])
        self._lengths = lengths = np.diff(self.x)
        self.freedoms = 6 * np.arange(len(lengths))[:, None] + np.arange(12)
        self._turn = np.kron(np.eye(4), self.axes)
        strains = np.concatenate([-_along(lengths), _along(0 * lengths)], axis=2) @ self._turn
        self._end_forces = np.linalg.solve(self.flexibility(lengths), strains)
        self.stiffness = assemble(self.freedoms, strains.mT @ self._end_forces, 6 * len(self.x))
        self.weights = np.outer(lengths, WEIGHTS).ravel()
        self.chords = spans.repeat(3)

    def flexibility(self, lengths: Floats) -> Floats:
        """(..., 6, 6): of the tips of cantilevers, in the bar's axes."""
        matrices = lengths[..., None, None] * np.diag(self._give)
        for shift, turn, sign in ((1, 5, 1), (2, 4, -1)):
            matrices[..., shift, shift] += self._give[turn] * lengths**3 / 3
            coupling = sign * self._give[turn] * lengths**2 / 2
            matrices[..., shift, turn] = matrices[..., turn, shift] = coupling
        return np.asarray(matrices)

    def distances(self, points: Floats) -> Floats:
        return np.asarray(np.clip(points @ self.axes[0], 0, self.x[-1]))

    def feet(self, points: Floats) -> Floats:
        return np.outer(self.distances(points), self.axes[0])

    def motion(self, points: Floats) -> sparse.csr_array:
        """From the nodes' displacements to the six of each point."""
        owners, shapes = self.shapes(self.distances(points))
        shapes = arms(points - self.feet(points)) @ both(self.axes).T @ shapes
        return stacked(shapes, self.freedoms[owners], 6 * len(self.x))

    def crossings(self, start: Floats, end: Floats) -> Floats:
        """The shares of a line at which it passes from one element to the next."""
        first, run = start @ self.axes[0], (end - start) @ self.axes[0]
        return np.asarray((self.x - first) / run) if abs(run) > _BESIDE else np.empty(0)

    def slopes(self) -> sparse.csr_array:
        """Towards y and z, at each Gauss point."""
        owners, shapes = self.shapes((self.x[:-1, None] + np.outer(self._lengths, STEPS)).ravel())
        shear = self._give[1:3, None] * self._end_forces[owners, 1:3]
        slopes = shapes[:, [5, 4]] * [[1], [-1]] + shear
        return stacked(slopes, self.freedoms[owners], 6 * len(self.x))

    def stresses(self, moved: Floats) -> Floats:
        """What works on each pair of `slopes`."""
        return np.outer(self.axial_forces(moved).repeat(3), [1, 1, 0])

    def axial_forces(self, moved: Floats) -> Floats:
        return np.asarray((self._end_forces[:, 0] * moved[self.freedoms]).sum(axis=1))

    def shapes(self, x: Floats) -> tuple[Indices, Floats]:
        """The element of each section, and its (k, 6, 12) motion in the bar's axes."""
        owners = np.searchsorted(self.x[1:-1], x)
        within = x - self.x[owners]
        forces = _along(self._lengths[owners] - within).mT @ self._end_forces[owners]
        return owners, _along(within) @ self._turn[:6] + self.flexibility(within) @ forces


def _along(distances: Floats) -> Floats:
    return arms(distances[..., None] * np.eye(3)[0])


def _nodes(length: float, stops: Sequence[float], size: float) -> tuple[Floats, Indices]:
    """Their distances from the start, and the span between two joints that each element is in."""
    kept, shortest = [0.0], _SHORTEST * min(size, length)
    for stop in sorted(stops):
        if kept[-1] + shortest <= stop <= length - shortest:
            kept.append(stop)
    pieces = []
    for start, end in pairwise([*kept, length]):
        fewest = np.clip((end - start) / shortest / 2 + _BESIDE, 1, _FEWEST)
        count = max(int(fewest), int(np.ceil((end - start) / size - _BESIDE)))
        pieces.append(np.linspace(start, end, count + 1)[1:])
    spans = np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    return np.concatenate([[0.0], *pieces]), spans


@dataclass(frozen=True, eq=False)
class Actions:
    """Forces and moments on a bar's axis and in its axes, each varying linearly over a stretch."""

    stretches: Floats
    """(n, 2): from and to. Both are equal at a point."""
    values: Floats
    """(rows, n, 2, 6): the intensity at each end, times the stretch's length."""

    @staticmethod
    def at(bar: BarElements, points: Floats, forces: Floats, reach: Floats | float) -> "Actions":
        """(rows, n, 6) forces at points, each spread over `reach` to either side."""
        x = bar.distances(points)
        reach = np.minimum(reach, np.minimum(x, bar.x[-1] - x))
        local = forces[:, :, None] @ arms(points - bar.feet(points)) @ both(bar.axes).T
        return Actions(np.column_stack([x - reach, x + reach]), local.repeat(2, axis=2))

    @staticmethod
    def joined(actions: Sequence["Actions"], rows: int) -> "Actions":
        return Actions(
            np.concatenate([np.empty((0, 2)), *(each.stretches for each in actions)]),
            np.concatenate([np.empty((rows, 0, 2, 6)), *(each.values for each in actions)], axis=1),
        )


@dataclass(frozen=True, eq=False)
class BarField:
    """One bar under every row of load. Sections are given by their distance from its start."""

    _bar: BarElements
    _actions: Actions
    _moved: Floats
    """(freedoms, rows)"""
    _axial: Floats | None
    """The elements' forces that act on the deflected shape, in a second-order solution."""

    def forces(self, x: Floats, after: bool = False) -> Floats:
        """(rows, k, 6): N, V_y, V_z, T, M_y and M_z, on the face that looks towards the end.

        Tension is positive, and a positive M_y stretches the side of +z. At a point load they are
        those before it, or `after` it. They come from the statics of the bar, not from its mesh.
        """
        x, nodes = self._within(x), self._bar.x
        beside = np.clip(x + (_BESIDE if after else -_BESIDE), _BESIDE, nodes[-1] - _BESIDE)
        forces = self._summed(x, beside, bent=False)
        if self._axial is not None:
            reached = np.minimum(x[:, None], nodes)
            drift = self._interpolated(reached.ravel(), self._moved).reshape(*reached.shape, 6)
            couples = self._axial @ np.diff(drift, axis=1)
            forces[..., 4:] += couples[:, [2, 1]] * [-1, 1]
        return forces

    def motion(self, x: Floats) -> Floats:
        """(rows, k, 6) in the bar's axes, with the sag of the loads between the nodes."""
        x, bar = self._within(x), self._bar
        owners = np.searchsorted(bar.x[1:-1], x)
        nodes: Indices = np.union1d(owners, owners + 1)
        at_nodes = self._summed(bar.x[nodes], bar.x[nodes], bent=True) @ both(bar.axes)
        rest = self._moved.copy()
        rest[sixes(nodes)] -= at_nodes.transpose(1, 2, 0)
        return self._summed(x, x, bent=True) + self._interpolated(x, rest)

    def _within(self, x: Floats) -> Floats:
        x, length = np.atleast_1d(np.asarray(x, dtype=float)), self._bar.x[-1]
        if not (abs(x - length / 2) <= length / 2 + _BESIDE).all():
            raise AssemblyError(f"A section lies outside the bar, which is {length:g} m long.")
        return x

    def _interpolated(self, x: Floats, moved: Floats) -> Floats:
        owners, shapes = self._bar.shapes(x)
        return np.asarray((shapes @ moved[self._bar.freedoms[owners]]).transpose(2, 0, 1))

    def _summed(self, x: Floats, beside: Floats, bent: bool) -> Floats:
        """The forces that balance the actions before each section, or how they bend the bar."""
        start, end = self._actions.stretches.T
        spread = end - start > _BESIDE
        covered = np.clip((x[:, None] - start) / np.where(spread, end - start, 1), 0, 1)
        covered = np.where(spread, covered, beside[:, None] > start)
        steps = covered[..., None] * STEPS
        levers = x[:, None, None] - start[:, None] - steps * (end - start)[:, None]
        effects = -_along(-levers).mT
        if bent:
            effects = self._bar.flexibility(levers) @ effects
        shares = np.stack([1 - steps, steps], axis=2) * WEIGHTS * covered[..., None, None]
        influence = np.einsum("kneg,kngfd->kfned", shares, effects, optimize=True)
        return np.tensordot(self._actions.values, influence, axes=((1, 2, 3), (2, 3, 4)))
