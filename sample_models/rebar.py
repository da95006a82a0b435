"""Lays meshes, links and beam cages in boxes of concrete. Sizes of bars are in millimetres."""

from collections.abc import Sequence

import numpy as np

from ifc_model import Model, Range, Repeat

Box = tuple[Range, Range, Range]
Layer = tuple[int, float, float]
"""The axis that the bars run along, their diameter and their spacing."""

X, Y, Z = 0, 1, 2
_END_COVER = 0.04
_INTO_THE_SLABS = 0.24


def spaced(
    extent: Range, axis: int, spacing_mm: float, margin: float = 0.05
) -> tuple[float, Repeat]:
    """The first position and the step of a row that is centred in its extent."""
    spacing = spacing_mm / 1000
    count = int((extent[1] - extent[0] - 2 * margin) / spacing + 1e-6) + 1
    first = (extent[0] + extent[1] - (count - 1) * spacing) / 2
    return first, ((np.eye(3)[axis] * spacing).tolist(), count)


def mesh(
    model: Model,
    name: str,
    box: Box,
    normal: int,
    side: int,
    cover_mm: float,
    layers: Sequence[Layer],
) -> None:
    """On the low (side 0) or high (side 1) face across `normal`, from the face inward.

    Vertical bars run on into the slabs under and over the box.
    """
    depth = cover_mm / 1000
    for along, diameter, spacing in layers:
        across = 3 - normal - along
        first, repeat = spaced(box[across], across, spacing)
        path = np.zeros((2, 3))
        path[:, along] = box[along][0] + _END_COVER, box[along][1] - _END_COVER
        if along == Z:
            path[:, Z] += (-_INTO_THE_SLABS, _INTO_THE_SLABS)
        path[:, across] = first
        path[:, normal] = box[normal][side] + (-1 if side else 1) * (depth + diameter / 2000)
        model.bars(f"{name} {diameter:g}/{spacing:g}", diameter, path.tolist(), repeat)
        depth += diameter / 1000


def links(
    model: Model, name: str, box: Box, normal: int, diameter: float = 10, spacing_mm: float = 200
) -> None:
    path, repeats = np.zeros((2, 3)), []
    path[:, normal] = box[normal][0] + _END_COVER, box[normal][1] - _END_COVER
    for axis in {X, Y, Z} - {normal}:
        path[:, axis], repeat = spaced(box[axis], axis, spacing_mm)
        repeats.append(repeat)
    model.bars(f"{name} links", diameter, path.tolist(), *repeats)


def link_ring(model: Model, name: str, panel: Box, width: float) -> None:
    """A zone of links along all four supports of a slab panel."""
    (x_0, x_1), (y_0, y_1), z = panel
    middle = (y_0 + width, y_1 - width)
    for x, y in (
        ((x_0, x_1), (y_0, y_0 + width)),
        ((x_0, x_1), (y_1 - width, y_1)),
        ((x_0, x_0 + width), middle),
        ((x_1 - width, x_1), middle),
    ):
        links(model, name, (x, y, z), Z)


def row(
    model: Model,
    name: str,
    along: int,
    extent: Range,
    across: Range,
    z: float,
    count: int,
    diameter: float,
) -> None:
    """Bars side by side, the outer ones at the ends of `across`."""
    path = np.full((2, 3), z)
    path[:, along], path[:, 1 - along] = extent, across[0]
    step = np.eye(3)[1 - along] * (across[1] - across[0]) / max(count - 1, 1)
    model.bars(f"{name} {count}x{diameter:g}", diameter, path.tolist(), (step.tolist(), count))


def stirrups(
    model: Model, name: str, along: int, box: Box, diameter: float, spacing_mm: float
) -> None:
    """Closed links whose axis follows the box's outline across `along`."""
    first, repeat = spaced(box[along], along, spacing_mm)
    (near, far), (bottom, top) = box[1 - along], box[Z]
    path = np.full((5, 3), first)
    path[:, 1 - along], path[:, Z] = (
        (near, near, far, far, near + 0.03),
        (top, bottom, bottom, top, top),
    )
    model.bars(f"{name} links", diameter, path.tolist(), repeat)
