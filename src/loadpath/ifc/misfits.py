"""Finds an attribute that holds the wrong kind of value. The parser lets any through.

Looking at every entity is slow, so this only explains a reading that has already failed.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import ifcopenshell

from loadpath.ifc.parser import Entity, IfcFile


def first_misfit(file: IfcFile) -> str | None:
    for entity in sorted(file, key=lambda each: each.id()):
        for attribute, value in attributes_of(entity):
            if value is not None and not fits(value, attribute.type_of_attribute()):
                name = attribute.name()
                return f"#{entity.id()}, an {entity.is_a()}: its {name} cannot be {value!r:.60}"
    return None


def attributes_of(entity: Entity) -> Iterator[tuple[Any, Any]]:
    """The declaration and the value of each that is not derived."""
    pairs = zip(_attributes(entity.is_a(True)), entity, strict=False)
    return ((attribute, value) for attribute, value in pairs if attribute)


@cache
def _attributes(full_name: str) -> list[Any]:
    schema, ifc_class = full_name.split(".")
    declaration = ifcopenshell.schema_by_name(schema).declaration_by_name(ifc_class)
    pairs = zip(declaration.all_attributes(), declaration.derived(), strict=True)
    return [None if is_derived else each for each, is_derived in pairs]


def fits(value: Any, kind: Any) -> bool:
    if listed := kind.as_aggregation_type():
        return isinstance(value, tuple) and all(fits(v, listed.type_of_element()) for v in value)
    if simple := kind.as_simple_type():
        is_text = simple.declared_type() == "string"
        return isinstance(value, str) if is_text else isinstance(value, int | float | str)
    return _is_a(value, kind.as_named_type().declared_type())


def _is_a(value: Any, declared: Any) -> bool:
    if isinstance(value, ifcopenshell.entity_instance):
        if choice := declared.as_select_type():
            return any(_is_a(value, each) for each in choice.select_list())
        return bool(value.is_a(declared.name()))
    if alias := declared.as_type_declaration():
        return fits(value, alias.declared_type())
    return bool(declared.as_enumeration_type()) and isinstance(value, str)
