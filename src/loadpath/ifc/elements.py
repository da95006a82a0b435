"""Reads each product of a file as an element."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from ifcopenshell.util import element as ifc_element

from loadpath.geometry.overlaps import shared_volume
from loadpath.geometry.solid import Solid
from loadpath.geometry.thickness import plate_normal, thickness_of
from loadpath.ifc import classes, openings, properties
from loadpath.ifc.materials import MaterialReader, layer_direction
from loadpath.ifc.meshing import Body, body_of
from loadpath.ifc.parser import entities_in, text_in
from loadpath.ifc.placement import MALFORMED
from loadpath.ifc.profiles import profiles_of
from loadpath.ifc.source import Entity, IfcFile, Source
from loadpath.model.elements import Element, Phase, Role
from loadpath.model.materials import Material, MaterialLayer, bearing_layer, likeliest_to_bear
from loadpath.sentences import say

_PLATES = (Role.SLAB, Role.WALL)


@dataclass(frozen=True)
class ElementReader:
    index: int
    source: Source
    materials: MaterialReader
    bodies: dict[int, Body]
    voids: dict[int, list[tuple[str, Body]]]
    formers: dict[int, tuple[str, ...]]

    def read_all(self, products: Sequence[Entity]) -> tuple[Element, ...]:
        """The parts that draw a member's layers are its pieces, and no elements beside it."""
        parts = {
            part.id(): self._read(part, ())
            for product in products
            for part in classes.layers_in(product)
            if part.id() in self.bodies
        }
        elements = {}
        for product in (each for each in products if each.id() not in parts):
            own = [each.id() for each in classes.layers_in(product) if each.id() in parts]
            pieces = self._pieces(product, [parts[id] for id in own])
            elements[product.id()] = self._read(product, pieces)
        taken = {piece.key[1] for element in elements.values() for piece in element.pieces}
        elements |= {id: part for id, part in parts.items() if id not in taken}
        return tuple(elements[id] for id in sorted(elements))

    def _pieces(self, product: Entity, parts: Sequence[Element]) -> list[Element]:
        """Of a whole that has a body too, the parts that draw that body again."""
        whole = self.bodies[product.id()].solid
        drawn = [part for part in parts if part.solid]
        if whole is None:
            return [] if body_of(product) else drawn
        return [part for part in drawn if part.solid and _lies_within(part.solid, whole)]

    def _read(self, product: Entity, pieces: Sequence[Element]) -> Element:
        body = self.bodies[product.id()]
        container = ifc_element.get_container(product)
        storey = container.Name if container and container.is_a("IfcBuildingStorey") else None
        parent = ifc_element.get_aggregate(product)
        voids = self.voids.get(product.id(), [])
        problems = [body.problem, self._damage(product), *openings.uncut(body.solid, voids)]
        layers = () if body_of(product) else classes.layers_in(product)
        problems += [self.bodies[each.id()].problem for each in layers if each.id() in self.bodies]
        if classes.is_only_a_box(product) and not classes.is_listed(product):
            problems.append("it has only a bounding box")
        drawn = [piece.solid for piece in pieces if piece.solid]
        is_member = classes.role_of(product) is not None
        parts = (part for part in classes.parts_in(product) if classes.is_matter(part))
        element = Element(
            key=(self.index, product.id()),
            guid=guid_of(product),
            name=text_in(product.Name),
            ifc_class=product.is_a(),
            declared_role=classes.role_of(product),
            solid=body.solid or (Solid.of(drawn) if drawn else None),
            material=Material(),
            storey=None if storey is None else text_in(storey),
            pieces=tuple(pieces),
            parent_class=parent.is_a() if parent else None,
            wholes=tuple((self.index, whole.id()) for whole in properties.wholes_of(product)),
            parts=tuple((self.index, part.id()) for part in parts),
            trade=classes.trade_of(product),
            problems=tuple(filter(None, problems)),
            overlap=shared_volume([part.solid for part in body.parts]) if is_member else 0.0,
            voided_by=self.formers.get(product.id(), ()),
            openings=tuple(void.solid for _, void in voids if void.solid),
            building=self._building_of(product),
            listed=classes.is_listed(product),
        )
        try:
            return self._described(element, product)
        except MALFORMED:
            return replace(element, problems=(*element.problems, "its materials are malformed"))

    def _described(self, element: Element, product: Entity) -> Element:
        wholes = properties.wholes_of(product)
        chain = [self._properties(each) for each in (*reversed(wholes), product)]
        values = {key: value for each in chain for key, value in each.items()}
        # An assembly's LoadBearing is about the whole, which may hold parts that do not bear.
        inherits = bool(wholes) and wholes[0].is_a() == product.is_a()
        flags = {key: value for each in chain[-1 - inherits :] for key, value in each.items()}
        phases = set(map(properties.phase_of, chain))
        is_linear = element.declared_role in (Role.BEAM, Role.COLUMN, Role.BRACE)
        is_sound = not self.bodies[product.id()].problem  # else its items may run in a circle
        element = self._with_materials(element, product)
        return replace(
            element,
            material=self.materials.completed(element.material, product, wholes, values),
            profiles=profiles_of(product, self.materials.scale) if is_linear and is_sound else (),
            axes=properties.own_axes(product) if is_linear else None,
            phase=next(each for each in reversed(Phase) if each in phases),
            declared_load_bearing=properties.declared_load_bearing(flags),
            exposure=properties.exposure_of(values),
            predefined_type=text_in(ifc_element.get_predefined_type(product)) or None,
            type_name=text_in(
                getattr(properties.type_of(product), "Name", "") or product.ObjectType
            ),
        )

    def _properties(self, product: Entity) -> properties.Properties:
        """An assembly's are asked for by each of its parts."""
        if not product.IsDecomposedBy:
            return properties.properties_of(product)
        if product.id() not in self._of_wholes:
            self._of_wholes[product.id()] = properties.properties_of(product)
        return self._of_wholes[product.id()]

    @cached_property
    def _of_wholes(self) -> dict[int, properties.Properties]:
        return {}

    def _with_materials(self, element: Element, product: Entity) -> Element:
        """What is drawn comes before layers, and layers before a list of names."""
        solid, role = element.solid, element.declared_role
        pieces = element.pieces or tuple(
            replace(element, solid=part, material=material)
            for material, part in self.materials.of_solids(product, self.bodies[product.id()])
        )

        def thickness() -> float | None:
            is_plate = solid is not None and role in _PLATES and not solid.footprint.is_empty
            return thickness_of(solid, role is Role.WALL) if solid and is_plate else None

        layers = self.materials.layers(product, thickness)
        direction = layer_direction(product) if len(layers) > 1 else None
        element = replace(element, pieces=pieces, layers=layers, layer_direction=direction)
        if solid and any(piece.material.name for piece in pieces):
            return replace(element, material=_bearing_material(pieces, solid))
        if layers:
            return replace(element, material=bearing_layer(layers).material)
        named = self.materials.named(product)
        material = likeliest_to_bear(named)
        others = tuple(dict.fromkeys(each for each in named if each != material))
        return replace(element, material=material, mixed_with=others)

    def _building_of(self, product: Entity) -> str | None:
        if len(self.source.file.by_type("IfcBuilding")) < 2:
            return None
        building = ifc_element.get_container(product, ifc_class="IfcBuilding")
        return building and guid_of(building)

    @cached_property
    def _damaged(self) -> dict[int, str]:
        return _spread_damage(self.source)

    def _damage(self, product: Entity) -> str | None:
        used = (product, product.ObjectPlacement, product.Representation)
        cause = next(filter(None, (self._damaged.get(each.id()) for each in used if each)), None)
        return cause and say("its definition is broken ({})", cause)


def guid_of(product: Entity) -> str:
    return text_in(product.GlobalId) or f"#{product.id()}"


def _lies_within(part: Solid, whole: Solid) -> bool:
    points = part.inner_points()
    if not len(points):  # too thin to have an inside
        return bool((part.low > whole.low - 0.001).all() and (part.high < whole.high + 0.001).all())
    return bool(whole.contains(points).mean() > 0.5)


def _bearing_material(pieces: Sequence[Element], whole: Solid) -> Material:
    normal = plate_normal(whole)
    layers = [
        MaterialLayer(piece.material, float(np.ptp(piece.solid.points @ normal)))
        for piece in pieces
        if piece.solid
    ]
    return bearing_layer(layers).material


def _spread_damage(source: Source) -> dict[int, str]:
    """From each damaged entity to the placements and shapes that use it, and to what it voids."""
    file, damaged = source.file, dict(source.damaged)
    left = list(damaged)
    while left:
        id = left.pop()
        with suppress(RuntimeError):  # the parser dropped it
            for user in _dependants(file, file.by_id(id)):
                if user.id() not in damaged:
                    damaged[user.id()] = damaged[id]
                    left.append(user.id())
    return damaged


def _dependants(file: IfcFile, entity: Entity) -> list[Entity]:
    if entity.is_a("IfcRelVoidsElement"):
        return entities_in(entity.RelatingBuildingElement)
    if entity.is_a("IfcFeatureElementSubtraction"):
        return list(entity.VoidsElements)
    if entity.is_a("IfcRoot") or entity.is_a("IfcOwnerHistory"):
        return []
    users = file.get_inverse(entity)
    return [u for u in users if not u.is_a("IfcRoot") or u.is_a("IfcFeatureElementSubtraction")]
