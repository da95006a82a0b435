"""Separates a layered wall's or slab's structural core from its finishes."""

from itertools import groupby

import numpy as np

from loadpath.geometry.solid import Solid
from loadpath.model.elements import Element
from loadpath.model.materials import MaterialLayer
from loadpath.supports.members import plate_normal


def core_and_skins(element: Element, solid: Solid) -> tuple[Solid, tuple[MaterialLayer, ...]]:
    if element.core is not None:
        return element.core, ()
    layers = element.layers
    first, last = _core_range(element)
    if last - first == len(layers):
        return solid, ()
    before, after = _thickness(layers[:first]), _thickness(layers[last:])
    normal = plate_normal(solid)
    if element.layer_direction is not None and abs(element.layer_direction @ normal) > 0.3:
        normal = normal * np.sign(element.layer_direction @ normal)
    elif before > after:
        normal = -normal  # the file does not say; a floor's thicker finishes lie on top
    offsets = (solid.triangles - solid.centre) @ normal
    low, high = offsets.min() + before, offsets.max() - after
    skins = (*layers[:first], *layers[last:])
    if high - low < 0.5 * _thickness(layers[first:last]):
        return solid, skins  # the body was drawn without its finishes
    if high - low > 1.5 * _thickness(layers[first:last]):
        return solid, skins  # curved or folded: no one direction to trim in
    shift = np.clip(offsets, low, high) - offsets
    return Solid(solid.triangles + shift[:, :, None] * normal), skins


def _core_range(element: Element) -> tuple[int, int]:
    """The thickest unbroken stack of layers of the element's own material family."""
    stacks, position = [], 0
    for family, group in groupby(element.layers, key=lambda layer: layer.material.family):
        layers = tuple(group)
        if family is element.material.family:
            stacks.append((_thickness(layers), position, position + len(layers)))
        position += len(layers)
    _, first, last = max(stacks, default=(0.0, 0, len(element.layers)))
    return first, last


def _thickness(layers: tuple[MaterialLayer, ...]) -> float:
    return sum(layer.thickness for layer in layers)
