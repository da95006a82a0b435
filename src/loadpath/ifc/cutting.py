"""What the kernel is asked in order to cut openings from one part, and the test of its answer."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.ifc.matrices import IDENTITY, keeps_lengths, mirrors, placed
from loadpath.ifc.restating import Job, Operand

_TOUCH = 1e-5
"""Boxes that overlap by less, in metres, only touch."""
_MESHING_ERROR = 0.02
"""Of a volume: a curved face gets other triangles once it is cut."""
_SKIN = 1e-3
"""How far behind a face a point is taken to stand for the solid there."""


@dataclass(frozen=True, eq=False)
class Piece:
    """A plain item, where it lies."""

    path: tuple[int, ...]
    """STEP numbers, from the representation's own item down to this one."""
    own: Solid
    """In the item's coordinates."""
    matrix: Array

    @cached_property
    def solid(self) -> Solid:
        return Solid(placed(self.matrix, self.own.triangles))

    def seen_from(self, frame: Array) -> "Piece":
        matrix = IDENTITY.copy()
        matrix[:3, :3] = frame[:3, :3].T @ self.matrix[:3, :3]
        matrix[:3, 3] = frame[:3, :3].T @ (self.matrix[:3, 3] - frame[:3, 3])
        return Piece(self.path, self.own, matrix)

    @property
    def is_rigid(self) -> bool:
        return keeps_lengths(self.matrix) and not mirrors(self.matrix)


class Cut:
    """Worked near the part, which keeps national coordinates and their rounding from the kernel."""

    def __init__(self, part: Piece, openings: Sequence[Piece]) -> None:
        self.frame = part.matrix.copy()
        if not keeps_lengths(self.frame):
            left, _, right = np.linalg.svd(self.frame[:3, :3])
            self.frame[:3, :3] = left @ right  # all but the stretch
        self._part = part.seen_from(self.frame)
        near = (each.seen_from(self.frame) for each in openings)
        self.openings = [each for each in near if _shared(self._part.solid, each.solid) is not None]

    @cached_property
    def key(self) -> Hashable:
        """Equal for the copies of a part that are cut alike."""
        pieces = (self._part, *self.openings)
        return tuple((each.path[-1], (each.matrix.round(8) + 0.0).tobytes()) for each in pieces)

    def job(self) -> Job:
        cutters = [
            Operand(each.path[-1], each.matrix)
            if each.is_rigid
            else Operand(each.solid.triangles, IDENTITY)
            for each in self.openings
        ]
        if self._part.is_rigid:
            return Job(self._part.path[-1], tuple(cutters))
        outside, voids = _without_voids(self._part.solid)
        return Job(outside, (*cutters, *(Operand(void, IDENTITY) for void in voids)))

    def leaves_nothing(self, answer: Solid | None) -> bool:
        """Then the kernel gives no answer, or hands the part back whole."""
        whole = self._part.solid
        if answer and answer.volume < whole.volume * (1 - _MESHING_ERROR):
            return False
        if self._most_taken() < whole.volume * (1 - _MESHING_ERROR):
            return False
        faces = whole.areas > 0
        inward = -whole.area_vectors[faces] / whole.areas[faces, None]
        triangles = whole.triangles[faces]
        middles = triangles.mean(axis=1, keepdims=True)
        points = (middles + 0.98 * (triangles - middles) + _SKIN * inward[:, None]).reshape(-1, 3)
        points = points[whole.contains(points)]
        taken = np.any([each.solid.contains(points) for each in self.openings], axis=0)
        return bool(len(points) and taken.all())

    def is_plausible(self, answer: Solid) -> bool:
        """Whether it lies within the part, and has lost no more than the openings can take."""
        whole = self._part.solid
        slack = _MESHING_ERROR * (whole.high - whole.low).max()
        if (answer.low < whole.low - slack).any() or (answer.high > whole.high + slack).any():
            return False
        if not whole.is_closed:
            return True
        lost, error = whole.volume - answer.volume, _MESHING_ERROR * whole.volume
        return -error <= lost <= self._most_taken() + error

    def _most_taken(self) -> float:
        boxes = ((each.solid, _shared(self._part.solid, each.solid)) for each in self.openings)
        return sum(
            min(float(np.prod(box)), void.volume if void.is_closed else np.inf)
            for void, box in boxes
            if box is not None
        )


def cuts_of(parts: Sequence[Piece], openings: Sequence[Piece]) -> list[Cut | None]:
    """None for a part that no opening reaches."""
    if not openings:
        return [None] * len(parts)
    lows = np.array([each.solid.low for each in openings])
    highs = np.array([each.solid.high for each in openings])
    cuts = []
    for part in parts:
        near = np.flatnonzero(((lows < part.solid.high) & (highs > part.solid.low)).all(axis=1))
        cut = Cut(part, [openings[index] for index in near.tolist()]) if len(near) else None
        cuts.append(cut if cut and cut.openings else None)
    return cuts


def _shared(part: Solid, opening: Solid) -> Array | None:
    """The size of what their boxes share. A part may be a mere surface."""
    reach = np.minimum(opening.high - part.low, part.high - opening.low)
    size = np.minimum(part.high, opening.high) - np.maximum(part.low, opening.low)
    return size if (reach > _TOUCH).all() else None


def _without_voids(solid: Solid) -> tuple[Array, list[Array]]:
    """The kernel would fill a shell that lies within another."""
    _, corners = np.unique(solid.points.round(7), axis=0, return_inverse=True)
    corners = corners.reshape(-1, 3)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from(edge for a, b, c in corners.tolist() for edge in ((a, b), (b, c)))
    is_outer, voids = np.ones(len(corners), dtype=bool), []
    for nodes in nx.connected_components(graph):
        own = np.isin(corners[:, 0], list(nodes))
        shell = Solid(solid.triangles[own])
        if shell.is_closed and not shell.faces_outward:
            is_outer &= ~own
            voids.append(shell.triangles[:, ::-1])
    return solid.triangles[is_outer], voids
