"""All parts and joints as matrices. Those that differ only in position are worked out once."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.bars import BarElements
from loadpath.analysis.assembly.matrices import arms, sixes, stacked
from loadpath.analysis.assembly.panels import PanelElements
from loadpath.analysis.assembly.problem import AssemblyError, Bar, Joint, Part
from loadpath.analysis.assembly.ties import SPACING, Elements, Tie, node_stiffness, tie
from loadpath.analysis.plates.noding import Floats, Indices
from loadpath.analysis.plates.problem import PlateError

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""Like `map`. The function, its arguments and its results can be pickled."""

_DIGITS = 7


class System:
    """Each spring is a row: six for every station, then six idle props for every part."""

    def __init__(self, parts: Sequence[Part], joints: Sequence[Joint], mapper: Mapper) -> None:
        self.parts, self.joints = tuple(parts), tuple(joints)
        self._numbers = {part: number for number, part in enumerate(parts)}
        if not parts or len(self._numbers) < len(parts):
            raise AssemblyError("There must be at least one part, and none twice.")
        self.joints_of: list[list[tuple[int, int]]] = [[] for _ in parts]
        """For each part: its joints, and which side of each it is."""
        for index, joint in enumerate(joints):
            for side, part in enumerate(joint.parts):
                self.joints_of[self.number(part)].append((index, side))
        self.elements = self._elements(mapper)
        self.starts = np.cumsum([0, *(6 * len(each.points) for each in self.elements)])
        self.stiffness = diagonal([each.stiffness for each in self.elements])
        self.ties = self._ties()
        heights = [*(len(each.springs) for each in self.ties), 6 * len(parts)]
        self.row_starts = np.cumsum([0, *heights[:-1]])
        self.joint_of_row = np.repeat(np.arange(len(heights)), heights)
        self.props = np.arange(self.row_starts[-1], sum(heights))
        self.springs = np.concatenate([*(each.springs for each in self.ties), 0.0 * self.props])
        self.bearing = np.array([*(joint.bearing for joint in joints), False])[self.joint_of_row]
        self.bearing &= np.arange(sum(heights)) % 6 == 2
        pairs = [[self.number(joint.parts[side]) for side in (0, -1)] for joint in joints]
        alone = np.arange(len(parts)).repeat(12).reshape(-1, 2)
        self.between = np.vstack([np.reshape(pairs, (-1, 2)).repeat(heights[:-1], 0), alone])
        self.between = self.between.astype(np.intp)
        """(rows, 2): the parts that a spring ties. One to the ground has the same part twice."""
        self._place_props()
        self.sides = self._side(0), self._side(1)
        self.gaps = sparse.csr_array(self.sides[0] - self.sides[1])
        """From displacements to the stretch of each spring."""

    def number(self, part: Part) -> int:
        if part not in self._numbers:
            raise AssemblyError(f"{part.name}: It is not among the parts.", part.name)
        return self._numbers[part]

    def freedoms(self, part: int) -> slice:
        return slice(self.starts[part], self.starts[part + 1])

    def rows(self, joint: int) -> slice:
        return slice(self.row_starts[joint], self.row_starts[joint + 1])

    def resistance(self, springs: Floats, moved: Floats) -> Floats:
        """The loads that give these displacements."""
        stretched = (springs * (self.gaps @ moved).T).T
        return np.asarray(self.stiffness @ moved + self.gaps.T @ stretched)

    def _elements(self, mapper: Mapper) -> list[Elements]:
        tasks = [(part, self._stops(part)) for part in self.parts]
        keys = [(_likeness(part), stops) for part, stops in tasks]
        distinct = dict(zip(keys, tasks, strict=True))
        made = dict(zip(distinct, mapper(_meshed, list(distinct.values())), strict=True))
        return [made[key] for key in keys]

    def _stops(self, part: Part) -> tuple[float, ...]:
        """Along a bar: the middle of each short joint, and the ends of each long one."""
        stops: set[float] = set()
        if isinstance(part, Bar) and (length := np.linalg.norm(part.span)):
            for index, _ in self.joints_of[self.number(part)]:
                place = self.joints[index].place
                corners = place.world(shapely.get_coordinates(place.shape)) - part.origin
                along = np.clip(corners @ part.span / length, 0, length)
                if len(along):
                    ends = np.array([along.min(), along.max()])
                    stops.update(ends if np.ptp(ends) >= SPACING * part.size else [ends.mean()])
        return tuple(sorted(round(float(stop), _DIGITS) for stop in stops))

    def _ties(self) -> list[Tie]:
        made: dict[Hashable, Tie] = {}
        ties = []
        for joint in self.joints:
            place = joint.place
            sides = [(self.elements[self.number(p)], place.origin - p.origin) for p in joint.parts]
            key = (
                *((elements, _rounded(at)) for elements, at in sides),
                *(_rounded(place.axes), _outline(place.shape), tuple(joint.stiffness)),
                *(joint.bearing, joint.first is joint.second),
            )
            if key not in made:
                with blamed(joint.first):
                    made[key] = tie(joint, sides)
            ties.append(made[key])
        return ties

    def _place_props(self) -> None:
        """At the node nearest to each part's middle, about which its rigid motions are taken."""
        middles, offsets, stiffness, centres = [], [], [], []
        for part, each in zip(self.parts, self.elements, strict=True):
            apart = np.linalg.norm(each.points - each.points.mean(axis=0), axis=1)
            middles.append(middle := int(apart.round(_DIGITS - 1).argmin()))
            offsets.append(each.points - each.points[middle])
            centres.append(part.origin + each.points[middle])
            stiffness.append(node_stiffness(each)[6 * middle : 6 * middle + 6])
        self._propped = sixes(self.starts[:-1] // 6 + middles).ravel()
        self.prop_stiffness, self.centres = np.concatenate(stiffness), np.array(centres)
        self.radii = np.array([np.linalg.norm(each, axis=1).max() for each in offsets])
        owners = np.repeat(np.arange(len(self.parts)), np.diff(self.starts) // 6)
        self.rigid = stacked(arms(np.concatenate(offsets)), sixes(owners), len(self.props))
        """From six rigid motions of each part to displacements."""

    def _side(self, side: int) -> sparse.csr_array:
        """From displacements to the motion of each spring's first or second end."""
        count = 0 if side else len(self.props)
        pieces = [(np.ones(count), self.props[:count], self._propped[:count])]
        for joint, each, row in zip(self.joints, self.ties, self.row_starts, strict=False):
            if side < len(joint.parts):
                block, column = each.motions[side], self.starts[self.number(joint.parts[side])]
                rows = row + np.arange(block.shape[0]).repeat(np.diff(block.indptr))
                pieces.append((block.data, rows, column + block.indices))
        values, rows, columns = (np.concatenate(each) for each in zip(*pieces, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        return sparse.csr_array((values, places), shape=(len(self.springs), self.starts[-1]))


def diagonal(blocks: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """As `sparse.block_diag`, in half the memory."""
    columns: Indices = np.cumsum([0, *(block.shape[1] for block in blocks)])
    counts = np.concatenate([[0], *(np.diff(block.indptr) for block in blocks)])
    indices = [block.indices + int(start) for block, start in zip(blocks, columns, strict=False)]
    values = np.concatenate([block.data for block in blocks])
    return sparse.csr_array(
        (values, np.concatenate(indices), counts.cumsum(dtype=np.int32)),
        shape=(len(counts) - 1, columns[-1]),
    )


@contextmanager
def blamed(part: Part) -> Iterator[None]:
    try:
        yield
    except (AssemblyError, PlateError) as error:
        raise AssemblyError(f"{part.name}: {error}", part.name) from error


def _meshed(task: tuple[Part, tuple[float, ...]]) -> Elements:
    part, stops = task
    with blamed(part):
        return BarElements(part, stops) if isinstance(part, Bar) else PanelElements(part)


def _likeness(part: Part) -> Hashable:
    if isinstance(part, Bar):
        shape = _rounded(np.array([part.span, part.up]))
        return shape, part.section, part.modulus, part.shear_modulus, part.size
    facet = part.facet
    return (
        *(_rounded(facet.axes), _outline(facet.outline), facet.thickness),
        tuple((_outline(region.shape), region.thickness) for region in facet.regions),
        *(tuple(map(_outline, part.lines)), tuple(map(_outline, part.peaks))),
        *(part.modulus, part.poisson, part.factors, part.size),
    )


def _rounded(values: Floats) -> bytes:
    return (np.round(values, _DIGITS) + 0.0).tobytes()


def _outline(shape: BaseGeometry) -> bytes:
    return shapely.transform(shape, lambda points: np.round(points, _DIGITS) + 0.0).wkb
