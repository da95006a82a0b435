"""A joint as springs between two meshes that share no nodes: a mortar method with penalties.

The joint has stations of its own, further apart than either mesh's nodes. Each ties the two parts'
mean motion around it. Tying every point would lock, and tying nodes would fail the patch test. Both
means are of the same points in space, so a rigid motion strains nothing and moments balance.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.assembly.bars import BarElements
from loadpath.analysis.assembly.matrices import arms, both, scaled
from loadpath.analysis.assembly.panels import PanelElements
from loadpath.analysis.assembly.problem import AssemblyError, Joint
from loadpath.analysis.plates.element import GAUSS
from loadpath.analysis.plates.noding import Floats

Elements = BarElements | PanelElements
Side = tuple[Elements, Floats]
"""A part, and the place's origin as measured from the part's."""

SPACING = 2
"""Of stations, in elements of the coarser part. Nearer together, their forces oscillate."""
_PENALTY = 1e3
"""A rigid tie is this much stiffer than the elements beside it."""
_INSET = 0.5 - np.sqrt(1 / 12)
"""Of Gauss's two points, from the ends of a cell."""
_BEARING_BAYS = 3
_BED_CELLS = 6
_BED_RIM = 0.02
"""A narrow cell at the rim puts springs near the toe about which a part overturns."""
_NARROW_BED = np.array([0, 0.15, 0.85, 1])
"""Few cells, since each spring between two substructures is an unknown of their interface."""
_TINY = 1e-6


@dataclass(frozen=True, eq=False)
class Tie:
    """Points are measured from the place's origin. Each station has six rows, in its axes."""

    stations: Floats
    sizes: Floats
    """The length or the area that each station stands for."""
    springs: Floats
    motions: tuple[sparse.csr_array, ...]
    """For each side, from its nodes to the rows."""
    arms: tuple[Floats, ...]
    """For each side, from the part to each station, in the place's axes."""
    samples: Floats
    reaches: Floats
    """(samples, 2): how far each sample's force is spread along u and v."""
    means: sparse.csr_array
    """From the six motions of the samples to the rows."""


def node_stiffness(elements: Elements) -> Floats:
    """A measure for each freedom that is the same however the part is turned."""
    return np.asarray(elements.stiffness.diagonal().reshape(-1, 3).sum(axis=1).repeat(3))


def tie(joint: Joint, sides: Sequence[Side]) -> Tie:
    _check(joint)
    axes, stiffness = joint.place.axes, np.array(joint.stiffness, dtype=float)
    grid, cells = zip(*(_layout(joint, sides, axis) for axis in (0, 1)), strict=True)
    flat, weights, reaches = _samples(joint.place.shape, cells)
    is_soil = joint.second is None and np.isfinite(stiffness).all()
    hats = sparse.csr_array(sparse.eye_array(len(flat))) if is_soil else _hats(flat, grid)
    hats = sparse.csr_array(hats * weights)
    hats = hats[np.flatnonzero(hats.sum(axis=1) > _TINY**2)]
    sizes, samples = np.asarray(hats.sum(axis=1), dtype=float), flat @ axes[:2]
    shares = scaled(hats, 1 / sizes)
    stations = shares @ samples
    if len(stations) == 1:
        means = sparse.csr_array(both(axes) @ _rigid_fit(samples - stations, weights / sizes))
    else:
        means = sparse.csr_array(sparse.kron(shares, sparse.csr_array(both(axes))))
    motions = tuple(sparse.csr_array(means @ part.motion(samples + at)) for part, at in sides)
    give = sum(
        (rows * rows) @ (1 / node_stiffness(part))
        for rows, (part, _) in zip(motions, sides, strict=True)
    )
    penalty = _PENALTY / np.reshape(give, (-1, 2, 3)).mean(axis=(0, 2)).repeat(3) / sizes.mean()
    springs = np.outer(sizes, np.where(np.isinf(stiffness), penalty, stiffness)).ravel()
    levers = tuple(
        (stations + at - shares @ part.feet(samples + at)) @ axes.T for part, at in sides
    )
    return Tie(stations, sizes, springs, motions, levers, samples, reaches, means)


def _check(joint: Joint) -> None:
    shape, stiffness = joint.place.shape, joint.stiffness
    if joint.first is joint.second:
        raise AssemblyError("A joint ties it to itself.")
    if shape.is_empty or not shape.is_valid or not np.isfinite(joint.place.origin).all():
        raise AssemblyError("The place of a joint is empty, crosses itself or is not finite.")
    askew = shape.bounds[3] - shape.bounds[1] > _TINY
    if not shape.area and (askew or shapely.get_num_geometries(shape) > 1):
        raise AssemblyError("The line of a joint must run along its u, in one piece.")
    if not all(value >= 0 for value in stiffness):
        raise AssemblyError("The stiffness of a joint must not be negative.")
    if joint.bearing and (stiffness[3] or stiffness[4] or not stiffness[2]):
        raise AssemblyError("A bearing joint needs stiffness along n, and none about u and v.")


def _layout(joint: Joint, sides: Sequence[Side], axis: int) -> tuple[Floats, Floats]:
    """Along u or v: the stations, and the borders of the cells in which the joint is sampled."""
    box = np.reshape(joint.place.shape.bounds, (2, 2))
    ends = np.tile(box.mean(axis=0), (2, 1))
    low, high = ends[:, axis] = box[:, axis]
    if high - low < _TINY:
        return np.array([low]), np.array([low])
    line, sizes = ends @ joint.place.axes[:2], [part.size for part, _ in sides]
    # Only a direction in which both parts extend is divided. So a column's end loads a slab
    # evenly over its patch, and does not make the slab rigid there.
    shared = min(np.ptp(part.feet(line + at) @ joint.place.axes[axis]) for part, at in sides)
    bays = int(shared / (SPACING * max(sizes)) + _TINY)
    if np.isinf(joint.stiffness).any():
        grid = np.linspace(low, high, _bays(joint, axis, bays) + 1)
    elif joint.second is not None and bays:
        grid = _bed(low, high, bays)
    else:
        count = int(np.ceil((high - low) / sizes[0] - _TINY))
        narrow = low + (high - low) * _NARROW_BED
        cells = _bed(low, high, count) if joint.second is None else narrow
        return _gauss(cells)[0], cells
    shares = [part.crossings(line[0] + at, line[1] + at) for part, at in sides]
    shares.append(np.linspace(0, 1, int((high - low) / min(sizes) + _TINY) + 2))
    cells = np.sort([*grid, *(low + np.concatenate(shares).clip(0, 1) * (high - low))])
    return grid, cells[np.diff(cells, prepend=-np.inf) > _TINY]


def _bays(joint: Joint, axis: int, fitting: int) -> int:
    """Between the stations of a rigid tie."""
    if axis == 1:
        # A second row of stations would clamp a hinge.
        return fitting if np.isinf(joint.stiffness[3]) else 0
    if joint.stiffness[4]:
        return fitting
    # Nothing but the spread of its stations keeps it from rocking along its length.
    return max(fitting, _BEARING_BAYS if joint.bearing else 1)


def _bed(low: float, high: float, count: int) -> Floats:
    count = max(count, _BED_CELLS)
    rim = min(_BED_RIM, 0.5 / count)
    return np.asarray(low + (high - low) * np.array([0, *np.linspace(rim, 1 - rim, count + 1), 1]))


def _samples(shape: BaseGeometry, borders: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
    """Gauss points in u and v, their weights and their reaches, exact for the shape's inertia."""
    (u, du, left), (v, dv, low) = (_gauss(each) for each in borders)
    across, along = np.divmod(np.arange(len(u) * len(v)), len(u))
    points, cells = np.column_stack([u[along], v[across]]), np.column_stack([du[along], dv[across]])
    weights = np.where(cells > 0, cells / 2, 1).prod(axis=1)
    if shape.area >= shape.envelope.area * (1 - _TINY**2):
        return points, weights, _INSET * cells
    corners = np.column_stack([left[along], low[across]])
    boxes = np.asarray(shapely.box(*corners.T, *(corners + cells).T))
    whole = shapely.covers(shape, boxes)
    cut = shapely.get_parts(
        shapely.intersection(shape, boxes[~whole & (along % 2 + across % 2 == 0)])
    )
    shards = shapely.get_parts(
        shapely.constrained_delaunay_triangles(cut[shapely.area(cut) > 1e-14])
    )
    inside = (GAUSS @ shapely.get_coordinates(shards).reshape(-1, 4, 2)[:, :3]).reshape(-1, 2)
    return (
        np.concatenate([points[whole], inside]),
        np.concatenate([weights[whole], shapely.area(shards).repeat(3) / 3]),
        np.concatenate([_INSET * cells[whole], 0 * inside]),
    )


def _gauss(borders: Floats) -> tuple[Floats, Floats, Floats]:
    """Two points in each cell, with its width and its start."""
    if len(borders) == 1:
        return borders, np.zeros(1), borders
    widths, starts = np.diff(borders).repeat(2), borders[:-1].repeat(2)
    return starts + widths * np.resize([_INSET, 1 - _INSET], len(widths)), widths, starts


def _hats(points: Floats, grid: Sequence[Floats]) -> sparse.csr_array:
    """(stations, points): weights that fall linearly from each station to the next."""
    along, across = (
        sparse.csr_array(np.array([np.interp(x, stops, unit) for unit in np.eye(len(stops))]))
        for x, stops in zip(points.T, grid, strict=True)
    )
    rows, columns = np.divmod(np.arange(len(grid[0]) * len(grid[1])), len(grid[0]))
    return sparse.csr_array(along[columns] * across[rows])


def _rigid_fit(offsets: Floats, weights: Floats) -> Floats:
    """(6, 6 k): the rigid motion nearest to that of the points.

    So a moment arrives as a linear stress. The points' own rotations count only where their
    displacements cannot tell: about a line, or at a single point.
    """
    radius = 1e-4 * weights @ (offsets**2).sum(axis=1) or 1.0
    rigid = arms(offsets)
    weighted = rigid.mT * np.repeat([1, radius], 3) * weights[:, None, None]
    return np.linalg.solve((weighted @ rigid).sum(axis=0), np.hstack(list(weighted)))
