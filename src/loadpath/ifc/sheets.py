"""An IfcReinforcingMesh drawn as thin sheets: its wires come from its attributes."""

from collections import defaultdict

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.geometry.tubes import Tube
from loadpath.ifc.limits import MOST_BODY_ITEMS, Tally, too_many_parts
from loadpath.ifc.mapping import unmapped
from loadpath.ifc.meshing import body_items, mesh
from loadpath.ifc.placement import object_matrix
from loadpath.ifc.properties import type_of
from loadpath.ifc.source import Entity, IfcFile
from loadpath.sentences import say

_THICKEST_SHEET = 0.06
_ALIKE = 0.02
"""The share by which a sheet may differ from a rectangle, or from its stated size."""


def wires_of_sheets(file: IfcFile, product: Entity, scale: float, bars: Tally) -> list[Tube]:
    """Each mapped copy is a sheet with axes of its own."""
    body = mesh(file, [product])[product.id()]
    if body.problem or not body.solid:
        raise ValueError(body.problem or "its body cannot be meshed")
    leaves = unmapped(body_items(product), object_matrix(product.ObjectPlacement))
    matrices = {leaf.path[:-1]: leaf.matrix[:3, :3] for leaf in leaves}
    sheets = defaultdict(list)
    for part in body.parts:
        sheets[part.items[:-1]].append(part.solid)
    wires = []
    for path, solids in sheets.items():
        axes = matrices[path] / np.linalg.norm(matrices[path], axis=0)
        wires += _wires(Solid.of(solids), axes, product, scale, bars)
        if len(wires) > MOST_BODY_ITEMS:
            raise too_many_parts(MOST_BODY_ITEMS)
    return wires


def _wires(solid: Solid, axes: Array, product: Entity, scale: float, bars: Tally) -> list[Tube]:
    local = (solid.points - solid.centre) @ axes
    low, high = local.min(axis=0), local.max(axis=0)
    size = high - low
    length, width, flat = _directions(size, product, scale)
    facing = solid.area_vectors @ axes[:, flat]
    area = max(facing[facing > 0].sum(), -facing[facing < 0].sum())
    if size[flat] > _THICKEST_SHEET or area < (1 - _ALIKE) * size[length] * size[width]:
        raise ValueError("it is drawn without wires and is not a flat rectangle")
    wires = []
    layers = (("Longitudinal", width, -1), ("Transverse", length, 1))
    spacings = {kind: _length(product, f"{kind}BarSpacing", scale) for kind, _, _ in layers}
    count = sum(int(size[across] / spacings[kind]) for kind, across, _ in layers)
    if count > MOST_BODY_ITEMS:
        raise too_many_parts(MOST_BODY_ITEMS)
    bars.add(count)
    for kind, across, side in layers:
        diameter, spacing = _length(product, f"{kind}BarNominalDiameter", scale), spacings[kind]
        for offset in np.arange(low[across] + spacing / 2, high[across], spacing):
            leg = np.array([low, high])
            leg[:, across], leg[:, flat] = offset, (low[flat] + high[flat] + side * diameter) / 2
            wires.append(((leg @ axes.T + solid.centre)[None], diameter))
    return wires


def _directions(size: Array, product: Entity, scale: float) -> tuple[int, int, int]:
    """Its length is along its first axis, unless its stated length and width fit only turned."""
    flat = int(np.argmin(size))
    first, second = (axis for axis in range(3) if axis != flat)
    stated = [(_stated(product, name) or 0.0) * scale for name in ("MeshLength", "MeshWidth")]

    def fits(*order: int) -> bool:
        return np.allclose(size[list(order)], stated, rtol=_ALIKE)

    is_turned = fits(second, first) and not fits(first, second)
    return (second, first, flat) if is_turned else (first, second, flat)


def _stated(product: Entity, name: str) -> float | None:
    return getattr(product, name, None) or getattr(type_of(product), name, None)


def _length(product: Entity, name: str, scale: float) -> float:
    value = _stated(product, name)
    if not value or not 0.003 <= value * scale <= 1:
        raise ValueError(say("it is drawn without wires and has no usable {}", name))
    return float(value) * scale
