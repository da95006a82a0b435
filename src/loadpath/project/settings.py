"""Applies the project's [[elements]] tables to the elements they select."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from loadpath.errors import InputError
from loadpath.model.elements import Element, EntityKey, Role
from loadpath.project.notation import BarRow, BeamLinks, LinkGrid, MeshLayer
from loadpath.project.schema import ElementsTable, Project, Settings
from loadpath.project.toml import Table

Select = Callable[[str], set[EntityKey]]
T = TypeVar("T", bound=Table)

_FLAT = (Role.SLAB, Role.FOOTING, Role.STAIR)
_ROLES_OF_KEY = {
    "bottom": (*_FLAT, Role.BEAM),
    "top": (*_FLAT, Role.BEAM),
    "outer": (Role.WALL,),
    "inner": (Role.WALL,),
    "exposure": (Role.WALL,),
    "blast_kN_m2": (Role.WALL,),
    "longitudinal": (Role.COLUMN,),
    "head_plate": (Role.COLUMN,),
    "base_plate": (Role.COLUMN,),
}


def settings_by_element(
    project: Project, elements: Sequence[Element], select: Select, file: str
) -> dict[Element, Settings]:
    settings = dict.fromkeys(elements, Settings())
    for number, table in enumerate(project.elements, start=1):
        try:
            chosen = selected(table.select, elements, select)
            for element in chosen:
                settings[element] = overridden(settings[element], table)
            _require_fit(table, [(e, role_of(e, settings[e])) for e in chosen])
        except ValueError as error:
            raise InputError(f"{file}: elements no. {number}: {error}") from error
    return settings


def role_of(element: Element, settings: Settings) -> Role:
    return Role(settings.role) if settings.role else element.declared_role


def overridden(base: T, later: Table) -> T:
    """`base` with every key that `later` gives; sub-tables are merged key by key too."""
    changes = {}
    for key in later.model_fields_set & type(base).model_fields.keys():
        value = getattr(later, key)
        changes[key] = overridden(getattr(base, key), value) if isinstance(value, Table) else value
    return base.model_copy(update=changes)


def selected(query: str, elements: Sequence[Element], select: Select) -> list[Element]:
    keys = select(query)
    # A wall that is only a parent of parts means those parts.
    keys |= {part for element in elements if element.key in keys for part in element.parts}
    chosen = [element for element in elements if element.key in keys]
    if not chosen:
        raise ValueError(f"select = {query!r} matches no slab, wall, column, beam or footing")
    return chosen


def _require_fit(table: ElementsTable, chosen: list[tuple[Element, Role]]) -> None:
    """Bars written for the wrong kind of member would otherwise be dropped without a word."""
    for key, roles in _ROLES_OF_KEY.items():
        if key in table.model_fields_set and not any(role in roles for _, role in chosen):
            raise ValueError(f"'{key}' is for a {' or '.join(roles)}, and the table selects none")
    for element, role in chosen:
        for key in ("bottom", "top", "outer", "inner"):
            for layer in (getattr(table, key) or ()) if role in _ROLES_OF_KEY[key] else ():
                if not _layer_fits(layer, role):
                    raise ValueError(
                        f"{key}: '{layer}' does not suit the {role} '{element.label}'. A slab "
                        "takes 'x 14/200' or 'y 14/200', a wall 'v 14/200' or 'h 14/200', "
                        "a beam '3x22'"
                    )
        wrong = BeamLinks if role in (Role.SLAB, Role.WALL) else LinkGrid
        if isinstance(table.links, wrong) and role not in (Role.FOOTING, Role.STAIR):
            raise ValueError(
                f"links: '{table.links}' does not suit the {role} '{element.label}'. A slab or "
                "wall takes '10/200/200', a beam or column '8/150'"
            )


def _layer_fits(layer: MeshLayer | BarRow, role: Role) -> bool:
    if isinstance(layer, BarRow):
        return role in (Role.BEAM, Role.FOOTING)
    return role is not Role.BEAM and layer.direction in ("vh" if role is Role.WALL else "xy")
