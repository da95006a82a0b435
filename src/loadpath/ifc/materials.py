"""An element's materials: its layers, the material of each solid, and its grade."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ifcopenshell.util import element as ifc_element

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.ifc.meshing import Body
from loadpath.ifc.parser import text_in
from loadpath.ifc.placement import MALFORMED, object_matrix
from loadpath.ifc.properties import Properties, property_sets, texts_in, type_of
from loadpath.ifc.source import Entity
from loadpath.model.materials import (
    Family,
    Glossary,
    Material,
    MaterialLayer,
    graded,
    plain,
    rebar_grade,
    recognise,
    strength_in,
)
from loadpath.sentences import say

_GRADE_PROPERTY = re.compile(
    r"strength ?class|(concrete|steel|timber|material) ?(grade|class|quality)|^grade$"
    r"|festigkeitsklasse|(beton|stahl)(gute|sorte|klasse)|(beton|staal)kwaliteit|sterkteklasse"
    r"|classe (di resistenza|de resistance|(del )?calcestruzzo|(de )?beton)|clase resistente"
)
_MATERIAL_PROPERTY = re.compile(r"^(structural |tragendes )?materia(l|le|al|u)( strutturale)?$")
_BEARING_LAYER = re.compile(r"^(load ?-?bearing|structure|structural|core|kern|tragend|dragend)$")
_OF_BARS = (Family.STEEL, Family.UNKNOWN)


def layer_direction(product: Entity) -> Array | None:
    usage = ifc_element.get_material(product)
    if usage is None or not usage.is_a("IfcMaterialLayerSetUsage") or not usage.LayerSetDirection:
        return None
    try:
        axis = object_matrix(product.ObjectPlacement)[:3, int(usage.LayerSetDirection[-1]) - 1]
    except MALFORMED:
        return None
    return -axis if usage.DirectionSense == "NEGATIVE" else axis


@dataclass(frozen=True)
class MaterialReader:
    glossary: Glossary
    scale: float

    def named(self, product: Entity) -> list[Material]:
        """All that the file associates with it or its type, but its reinforcement."""
        found = [self._material(each) for each in ifc_element.get_materials(product) if each]
        return [each for each in found if not _is_reinforcement(each)] or found

    def layers(
        self, product: Entity, measure: Callable[[], float | None]
    ) -> tuple[MaterialLayer, ...]:
        """`measure` gives a wall's or slab's thickness, of which constituents take shares."""
        definition = ifc_element.get_material(product, should_skip_usage=True)
        if definition is not None and definition.is_a("IfcMaterialLayerSet"):
            layers = definition.MaterialLayers or ()
            thick = [place for place, each in enumerate(layers) if each.LayerThickness]
            layers = layers[thick[0] : thick[-1] + 1] if thick else ()  # a membrane parts two
            return tuple(self._layer(e, (e.LayerThickness or 0) * self.scale) for e in layers)
        parts = [p for p in _constituents(definition) if not _is_reinforcement(self._of_part(p))]
        if len(parts) < 2 or (thickness := measure()) is None:
            return ()
        widths = _widths(product)
        if all(part.Name in widths for part in parts):
            return tuple(self._layer(part, widths[part.Name] * self.scale) for part in parts)
        if all(part.Fraction for part in parts):
            # What the fractions leave unexplained shows as layers that do not fill the body.
            total = sum(each.Fraction or 0 for each in _constituents(definition))
            is_whole = any(abs(total / full - 1) < 0.02 for full in (1, 100))
            whole = sum(part.Fraction for part in parts) if is_whole else 1.0
            return tuple(self._layer(part, thickness * part.Fraction / whole) for part in parts)
        return ()

    def of_solids(self, product: Entity, body: Body) -> list[tuple[Material, Solid]]:
        """Nothing, unless shape aspects or styles tell the material of every solid."""
        if len(body.parts) < 2:
            return []
        known = self._by_name(product)
        aspects = dict(_aspects(product))
        found = []
        for part in body.parts:
            names = [aspects[id] for id in reversed(part.items) if id in aspects]
            names += [name for id in part.items for name in _styles(product.file.by_id(id))]
            told = [known[name] for name in names if name in known]
            told += [self.glossary.material(name) for name in names[:1] if aspects]
            material = next((m for m in told if m in known.values() or _is_known(m)), None)
            if material is None:
                return []
            found.append((material, part.solid))
        return found if len({material for material, _ in found}) > 1 else []

    def completed(
        self, material: Material, product: Entity, wholes: Sequence[Entity], values: Properties
    ) -> Material:
        """With the family and grade that its type, properties, names or assembly add."""
        others = list(self._hints(product, wholes, values))
        if not _is_known(material):
            material = next(filter(_is_known, others), material)
        elif material.family is Family.CONCRETE and not material.grade:
            material = next(
                (each for each in others if each.family is Family.LIGHTWEIGHT), material
            )
        bare = replace(material, grade=None)
        grades = (graded(bare, text).grade for text in texts_in(values, _GRADE_PROPERTY))
        if grade := min(filter(None, grades), key=strength_in, default=None):
            if material.grade in (None, grade):
                return replace(material, grade=grade, source="a property")
            source = say(
                "the weaker of property ({}) and material name ({})", grade, material.grade
            )
            weaker = min(grade, str(material.grade), key=strength_in)
            return replace(material, grade=weaker, source=source)
        if material.grade:
            return material
        alike = (each for each in others if each.grade and each.family is material.family)
        other = next(alike, material)
        return replace(material, grade=other.grade, source=other.source)

    def _hints(
        self, product: Entity, wholes: Sequence[Entity], values: Properties
    ) -> Iterator[Material]:
        kind = type_of(product)
        yield from self._only_one(kind) if kind else ()
        yield from (recognise(text, "a property") for text in texts_in(values, _GRADE_PROPERTY))
        for text in texts_in(values, _MATERIAL_PROPERTY):
            yield replace(self.glossary.material(text), source="a property")
        titles = (getattr(kind, "Name", None), product.ObjectType, product.Name)
        yield from (recognise(text_in(title), "the element's name") for title in titles if title)
        for whole in wholes:
            yield from (replace(each, source="its assembly") for each in self._only_one(whole))
            if (titled := recognise(text_in(whole.Name), "its assembly")).grade:
                yield titled

    def _only_one(self, owner: Entity) -> list[Material]:
        named = self.named(owner)
        return named if len(set(named)) == 1 else []

    def _by_name(self, product: Entity) -> dict[str, Material]:
        """Its materials by their names, and by those of their layers, constituents or styles."""
        definition = ifc_element.get_material(product, should_skip_usage=True)
        found: dict[str, Material] = {}
        for material in filter(None, ifc_element.get_materials(product)):
            shapes = (s for each in material.HasRepresentation for s in each.Representations)
            styles = (name for shape in shapes for item in shape.Items for name in _names(item))
            found |= dict.fromkeys([*styles, text_in(material.Name)], self._material(material))
        layers = getattr(definition, "MaterialLayers", None) or ()
        for part in (*_constituents(definition), *layers):
            if name := getattr(part, "Name", None):
                found[name] = self._of_part(part)
        return found

    def _material(self, material: Entity) -> Material:
        category = text_in(getattr(material, "Category", None))
        return self.glossary.material(text_in(material.Name), category)

    def _of_part(self, part: Entity) -> Material:
        """A layer or constituent has a name and a category of its own."""
        material = self._material(part.Material) if part.Material else Material()
        if _is_known(material):
            return material
        name, category = (text_in(getattr(part, key, None)) for key in ("Name", "Category"))
        own = self.glossary.material(name, category)
        return replace(own, name=material.name or name) if name or category else material

    def _layer(self, part: Entity, thickness: float) -> MaterialLayer:
        words = (plain(text_in(getattr(part, key, None))) for key in ("Category", "Name"))
        return MaterialLayer(self._of_part(part), thickness, any(map(_BEARING_LAYER.match, words)))


def _is_known(material: Material) -> bool:
    return material.family is not Family.UNKNOWN


def _is_reinforcement(material: Material) -> bool:
    words = re.search(
        r"rebar|reinforcing|bewehrung|betonsta|wapening|armatur", plain(material.name)
    )
    return bool(rebar_grade(material.name) or words) and material.family in _OF_BARS


def _constituents(definition: Entity | None) -> Sequence[Entity]:
    return getattr(definition, "MaterialConstituents", None) or ()


def _widths(product: Entity) -> dict[str, float]:
    """The Reference View gives each layer's width as a quantity named after its constituent."""
    return {
        layer.Name: width.LengthValue
        for _, definition in property_sets(product)
        for layer in getattr(definition, "Quantities", None) or ()
        for width in getattr(layer, "HasQuantities", None) or ()
        if width.is_a("IfcQuantityLength") and width.Name == "Width" and width.LengthValue
    }


def _aspects(product: Entity) -> Iterator[tuple[int, str]]:
    """The STEP number of each item that a shape aspect names, and that name."""
    shape = product.Representation
    items = (item for each in shape.Representations for item in each.Items)
    maps = [item.MappingSource for item in items if item.is_a("IfcMappedItem")]
    for owner in (shape, *maps):
        for aspect in getattr(owner, "HasShapeAspects", None) or ():
            for each in aspect.ShapeRepresentations or ():
                yield from ((item.id(), text_in(aspect.Name)) for item in each.Items)


def _styles(item: Entity) -> list[str]:
    return [name for styled in getattr(item, "StyledByItem", ()) for name in _names(styled)]


def _names(styled: Entity) -> Iterator[str]:
    for style in getattr(styled, "Styles", None) or ():
        if style.is_a("IfcPresentationStyleAssignment"):
            yield from _names(style)
        elif name := getattr(style, "Name", None):
            yield name
