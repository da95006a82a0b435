"""An element's type, the wholes that it is part of, and its properties."""

import re
from functools import lru_cache

from ifcopenshell.util import element as ifc_element

from loadpath.geometry.plan import Array
from loadpath.ifc.parser import read
from loadpath.ifc.placement import MALFORMED, object_matrix
from loadpath.ifc.source import Entity
from loadpath.model.elements import Phase
from loadpath.model.materials import plain

Properties = dict[tuple[str, str], object]
"""Values by set and property name."""

_EXPOSURE_PROPERTY = re.compile(r"exposure|exposition|esposizione|exposicion|milieuklasse")
_STATUS_PROPERTY = re.compile(
    r"^(element ?|construction ?)?status$|renovati\w+[ -]?status|umbau-? ?(status|kategorie)"
    r"|verbouwingsstatus|(stato|etat|estado) d\w* (ristruttura|renova|rehabilita|reforma)"
)
_DEMOLITION_PHASE = re.compile(
    r"phase demolished|demoli\w+ phase|phase abgebrochen|abbruchphase"
    r"|[fp]h?ase d\w+ (demoli|derribo)|fase gesloopt|sloopfase"
)
_DEMOLISHED = re.compile(r"demol|abbruch|abbrechen|abriss|ruckbau|slopen|sloop|derrib")
_TEMPORARY = re.compile(r"tempora|provv?isor|provisoire|tijdelijk")
_NO_PHASE = re.compile(r"\W*(none|no|keine?r?|nessun[ao]?|aucune?|ningun[ao]?|geen|n/a|0|-1)?\W*")


def wholes_of(product: Entity) -> list[Entity]:
    """The nearest first."""
    found: list[Entity] = []
    while (whole := ifc_element.get_aggregate(product)) and whole.is_a("IfcElement"):
        if whole in found:
            break
        found.append(product := whole)
    return found


def type_of(product: Entity) -> Entity | None:
    return ifc_element.get_type(product)


def properties_of(product: Entity) -> Properties:
    """Single values of the type, overridden by those of the occurrence."""
    sets = list(getattr(type_of(product), "HasPropertySets", None) or ())
    sets += [definition for _, definition in property_sets(product)]
    return {
        (read(definition, "Name") or "", read(value, "Name") or ""): nominal[0]
        for definition in sets
        if definition.is_a("IfcPropertySet")
        for value in read(definition, "HasProperties") or ()
        if (nominal := _single_value(value)) is not None
    }


def _single_value(value: Entity) -> Entity | None:
    if value.is_a("IfcPropertySingleValue"):
        return read(value, "NominalValue")
    chosen = value.is_a("IfcPropertyEnumeratedValue") and read(value, "EnumerationValues")
    return chosen[0] if chosen and len(chosen) == 1 else None


def property_sets(product: Entity) -> list[tuple[Entity, Entity]]:
    """Each relation of the product to a property set, and that set."""
    found = []
    for relation in product.IsDefinedBy:
        definition = getattr(relation, "RelatingPropertyDefinition", None)
        if definition is None:
            continue
        if not isinstance(definition, tuple):
            several = definition.is_a("IfcPropertySetDefinitionSet")
            definition = definition[0] if several else (definition,)
        found += [(relation, each) for each in definition]
    return found


def declared_load_bearing(properties: Properties) -> bool | None:
    flags = [value for (_, name), value in properties.items() if name == "LoadBearing"]
    return next((flag for flag in reversed(flags) if isinstance(flag, bool)), None)


def texts_in(properties: Properties, names: re.Pattern[str]) -> list[str]:
    """The values of the properties that are so named."""
    return [
        value
        for (_, name), value in properties.items()
        if isinstance(value, str) and _is_named(name, names)
    ]


@lru_cache(maxsize=16384)
def _is_named(name: str, names: re.Pattern[str]) -> bool:
    return bool(names.search(plain(name)))


def exposure_of(properties: Properties) -> str:
    return " ".join(texts_in(properties, _EXPOSURE_PROPERTY))


def phase_of(properties: Properties) -> Phase:
    """From IFC's Status, Archicad's renovation status, or Revit's phase of demolition."""
    status = plain(" ".join(texts_in(properties, _STATUS_PROPERTY)))
    ends = (plain(phase) for phase in texts_in(properties, _DEMOLITION_PHASE))
    if _DEMOLISHED.search(status) or not all(map(_NO_PHASE.fullmatch, ends)):
        return Phase.DEMOLISHED
    return Phase.TEMPORARY if _TEMPORARY.search(status) else Phase.FINAL


def material_names(product: Entity) -> list[str]:
    return [material.Name or "" for material in ifc_element.get_materials(product) if material]


def own_axes(product: Entity) -> Array | None:
    try:
        return object_matrix(product.ObjectPlacement)[:3, :3].T
    except MALFORMED:
        return None
