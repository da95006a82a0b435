"""Separates an element's structural core from its finishes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product

import numpy as np

from loadpath.geometry import trimming
from loadpath.geometry.plan import Array, merged
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import depths, plate_normal, slope_cosine, thickness_of
from loadpath.model.elements import Element, Role
from loadpath.model.materials import Family, Material, MaterialLayer, strength_in
from loadpath.project.schema import Settings
from loadpath.sentences import say, some
from loadpath.units import MM

_ALIKE = 0.005
"""Thicknesses that differ by less are the same."""
_FINISH = Material(family=Family.FINISH)
_Layers = Sequence[MaterialLayer]


@dataclass(frozen=True, eq=False)
class Skin:
    """What weighs on a member and does not resist."""

    material: Material
    volume: float
    piece: Element | None = None
    """Where the file draws it."""


@dataclass(frozen=True, eq=False)
class Makeup:
    material: Material
    core: Solid
    skins: tuple[Skin, ...] = ()
    doubt: str | None = None
    """Why the structural layer cannot be told."""


def makeup_of(element: Element, solid: Solid, material: Material, own: Settings) -> Makeup:
    role = Role(own.role) if own.role else element.declared_role
    is_plate = role in (Role.SLAB, Role.WALL) and not solid.footprint.is_empty
    given = own.structural_thickness_mm
    if any(piece.material.name for piece in element.pieces) and not (given and is_plate):
        return _from_pieces(element, solid, material, is_plate)
    if not is_plate or not (given or len(element.layers) > 1 or element.mixed_with):
        return Makeup(material, solid)
    plate = _Plate(solid, role is Role.WALL, element)
    if given:
        return plate.as_given(material, given * MM)
    if len(element.layers) > 1:
        return plate.from_layers(material)
    if others := [each for each in element.mixed_with if each.family is not material.family]:
        names = some(say("'{}'", each.name) for each in (material, *others))
        return Makeup(material, solid, (), say("the model names {} but not where they lie", names))
    return Makeup(_weakest(material, element.mixed_with), solid)


def _weakest(material: Material, others: Sequence[Material]) -> Material:
    """A grade that came from elsewhere than these materials stands."""
    grades = [each.grade for each in others if each.grade and each.family is material.family]
    if material.source != "model" or not grades:
        return material
    return replace(material, grade=min([*grades, material.grade or grades[0]], key=strength_in))


def _family_among(materials: Sequence[Material], material: Material, element: Element) -> Family:
    """The core's. The project file or a name may have explained a layer that is not known."""
    families = {each.family for each in materials}
    wanted = (material.family, Family.UNKNOWN, element.material.family)
    return next((each for each in wanted if each in families), materials[0].family)


def _from_pieces(element: Element, solid: Solid, material: Material, is_plate: bool) -> Makeup:
    family = _family_among([piece.material for piece in element.pieces], material, element)
    bodies = {piece: piece.solid for piece in element.pieces if piece.solid}
    core = [piece for piece in bodies if piece.material.family is family]
    doubt = None
    if is_plate:  # of two leaves, the thicker
        normal = plate_normal(solid)
        spans = {piece: _span(body, normal) for piece, body in bodies.items()}
        start, end = max(merged(map(spans.__getitem__, core), _ALIKE), key=lambda s: s[1] - s[0])
        doubt = _unknown_layers([piece.material for piece in core])
        core = [piece for piece in core if start <= spans[piece][0] <= end]
    skins = [Skin(each.material, bodies[each].volume, each) for each in bodies if each not in core]
    if (
        undrawn := solid.volume - sum(each.volume for each in bodies.values())
    ) > 0.01 * solid.volume:
        skins.append(Skin(material, undrawn))
    weakest = _weakest(material, [piece.material for piece in core])
    return Makeup(weakest, Solid.of([bodies[piece] for piece in core]), tuple(skins), doubt)


def _span(solid: Solid, normal: Array) -> tuple[float, float]:
    offsets = solid.points @ normal
    return float(offsets.min()), float(offsets.max())


def _unknown_layers(candidates: Sequence[Material]) -> str | None:
    names = dict.fromkeys(each.name for each in candidates if each.family is Family.UNKNOWN)
    if len(names) < 2:
        return None
    return say("none of its layers {} is a known material", some(say("'{}'", n) for n in names))


class _Plate:
    """A wall's or slab's body, whose layers stack along `normal`."""

    def __init__(self, solid: Solid, is_wall: bool, element: Element) -> None:
        self._solid, self._is_wall, self._element = solid, is_wall, element
        self._normal, self._thickness = plate_normal(solid), thickness_of(solid, is_wall)
        self._is_directed = False
        direction = element.layer_direction
        if direction is not None and abs(direction @ self._normal) > 0.3:
            self._normal, self._is_directed = self._normal * np.sign(direction @ self._normal), True
        elif direction is not None and is_wall:  # a pier may be shorter than it is thick
            extent = float(np.ptp(solid.points @ direction))
            if abs(extent - _sum(element.layers)) < _ALIKE:
                self._normal, self._thickness, self._is_directed = direction, extent, True
        self._is_flat = bool(np.ptp(solid.points @ self._normal) < self._thickness + _ALIKE)
        self._face = (
            solid.volume / max(self._thickness, _ALIKE)
            if is_wall
            else solid.footprint.area / slope_cosine(solid)
        )

    def as_given(self, material: Material, thickness: float) -> Makeup:
        """In the middle of a wall, and at the bottom of a slab, unless its layers say otherwise."""
        layers: _Layers = self._element.layers
        rest = max(self._thickness - thickness, 0.0)
        before, skins, others = rest / 2 * self._is_wall, [], []
        if len(layers) > 1:
            layers, first, last = self._stack(material)
            others = [*layers[:first], *layers[last:]]
            before = rest * _sum(layers[:first]) / _sum(others) if others else before
            skins = self._skins(others)
        if rest > _sum(others):
            skins += self._skins([MaterialLayer(_FINISH, rest - _sum(others))])
        return Makeup(material, self._without(before, rest - before), tuple(skins))

    def from_layers(self, material: Material) -> Makeup:
        layers, first, last = self._stack(material)
        core, others = layers[first:last], [*layers[:first], *layers[last:]]
        material = _weakest(material, [each.material for each in core])
        is_unknown = core[0].material.family is Family.UNKNOWN and not core[0].is_bearing
        doubt = _unknown_layers([e.material for e in layers if e.thickness]) if is_unknown else None
        if not others:
            return Makeup(material, self._solid, (), doubt)
        # A body is often drawn without some of its finishes. They weigh all the same.
        for start, end in product(range(first + 1), range(len(layers), last - 1, -1)):
            if abs(_sum(layers[start:end]) - self._thickness) < _ALIKE and not self._tapers():
                body = self._without(_sum(layers[start:first]), _sum(layers[last:end]))
                doubt = doubt or self._other_leaf(core, others)
                return Makeup(material, body, tuple(self._skins(others)), doubt)
        doubt = say(
            "its layers add up to {:.0f} mm, and its body is {:.0f} mm thick or tapers",
            _sum(layers) / MM,
            self._thickness / MM,
        )
        return replace(self.as_given(material, _sum(core)), doubt=doubt)

    def _stack(self, material: Material) -> tuple[_Layers, int, int]:
        """The layers along the normal, and the range of the core among them."""
        layers = self._element.layers
        flagged = [
            each for each in layers if each.is_bearing and not each.material.family.is_covering
        ]
        candidates = [each for each in flagged or layers if each.thickness]
        family = _family_among([each.material for each in candidates], material, self._element)
        stacks, position = [], 0
        for is_core, group in groupby(
            layers, lambda each: each.material.family is family and each in candidates
        ):
            stack = list(group)
            stacks += [(_sum(stack), position, position + len(stack))] if is_core else []
            position += len(stack)
        _, first, last = max(stacks)
        if not self._is_directed and _sum(layers[:first]) > _sum(layers[last:]):
            # The file does not say; a floor's thicker finishes lie on top.
            return layers[::-1], len(layers) - last, len(layers) - first
        return layers, first, last

    def _tapers(self) -> bool:
        if self._is_wall or self._is_flat:
            return False
        return bool((np.abs(depths(self._solid) - self._thickness) < _ALIKE).mean() < 0.4)

    def _other_leaf(self, core: _Layers, others: _Layers) -> str | None:
        """Concrete is taken to bear, but it may only face a thicker wall."""
        leaves = (each for each in others if each.material.family.is_structural)
        thicker = next((each for each in leaves if each.thickness > _sum(core) + _ALIKE), None)
        if not self._is_wall or thicker is None or core[0].is_bearing:
            return None
        return say(
            "its leaf of '{}' is thicker than that of '{}'",
            thicker.material.name,
            core[0].material.name,
        )

    def _skins(self, layers: _Layers) -> list[Skin]:
        return [Skin(each.material, each.thickness * self._face) for each in layers]

    def _without(self, before: float, after: float) -> Solid:
        if before + after < 1e-6:
            return self._solid
        if self._is_flat:
            return trimming.flat_without(self._solid, self._normal, before, after)
        if self._is_wall:
            return trimming.bent_without(self._solid, (before + after) / 2)
        under, over = (before, after) if self._normal[2] > 0 else (after, before)
        return trimming.folded_without(self._solid, under, over)


def _sum(layers: _Layers) -> float:
    return sum(layer.thickness for layer in layers)
