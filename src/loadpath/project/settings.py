"""Applies the project's [[elements]] tables to the elements they select."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

from loadpath.errors import InputError
from loadpath.model.elements import Element, EntityKey, Role, Trade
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
    "structural_thickness_mm": (Role.SLAB, Role.WALL),
}
_IDENTITY = ("load_bearing", "role", "material", "concrete", "steel")
"""A table for members that happens to select doors or furniture does not change what those are."""
_TOTALS = ("weight_kN", "imposed_kN", "finishes_kN")
_WEIGHTS = ("weight_kN", "unit_weight_kN_m3")


def settings_by_element(
    project: Project, elements: Sequence[Element], select: Select, file: str
) -> dict[Element, Settings]:
    """Also for the parts that draw an element's layers."""
    layers = {piece: each for each in elements for piece in each.pieces if piece.key != each.key}
    settings = dict.fromkeys([*elements, *layers], Settings())
    for number, table in enumerate(project.elements, start=1):
        try:
            keys = select(table.select)
            chosen = _chosen(keys, elements)
            parts = [piece for piece in layers if piece.key in keys]
            wholes = [
                each for each in dict.fromkeys(map(layers.__getitem__, parts)) if each not in chosen
            ]
            _require_some(table.select, [*chosen, *parts])
            shares = _shares_of_wholes(keys, chosen)
            is_broad = any(element.declared_role for element in chosen)
            for element in (*chosen, *parts):
                is_exempt = is_broad and element.trade is not Trade.BUILDING
                own = _shared_out(table, shares.get(element, 1.0))
                settings[element] = overridden(settings[element], own, _IDENTITY * is_exempt)
            for element in wholes:
                settings[element] = overridden(settings[element], table, (*_IDENTITY, *_WEIGHTS))
            roles = {each: role_of(each, settings[each]) for each in (*chosen, *wholes)}
            _require_fit(table, [(each, role) for each, role in roles.items() if role])
        except ValueError as error:
            raise InputError(f"{file}: elements no. {number}: {error}") from error
    return settings


def role_of(element: Element, settings: Settings) -> Role | None:
    return Role(settings.role) if settings.role else element.declared_role


def overridden(base: T, later: Table, but: Sequence[str] = ()) -> T:
    """`base` with every key that `later` gives; sub-tables are merged key by key too."""
    changes = {}
    for key in later.model_fields_set & type(base).model_fields.keys() - set(but):
        value = getattr(later, key)
        changes[key] = overridden(getattr(base, key), value) if isinstance(value, Table) else value
    return base.model_copy(update=changes)


def selected(query: str, elements: Sequence[Element], select: Select) -> list[Element]:
    chosen = _chosen(select(query), elements)
    _require_some(query, chosen)
    return chosen


def _chosen(keys: set[EntityKey], elements: Sequence[Element]) -> list[Element]:
    """An assembly, or a wall that is only a parent of parts, means those parts."""
    return [each for each in elements if each.key in keys or not keys.isdisjoint(each.wholes)]


def _shares_of_wholes(keys: set[EntityKey], chosen: Sequence[Element]) -> dict[Element, float]:
    """By volume, for the parts that were selected through their whole."""
    groups: dict[EntityKey, dict[Element, float]] = defaultdict(dict)
    for part in chosen:
        if part.solid and part.key not in keys:
            whole = next(key for key in reversed(part.wholes) if key in keys)
            groups[whole][part] = part.solid.volume + 1e-12
    totals = ((group, sum(group.values())) for group in groups.values())
    return {part: size / total for group, total in totals for part, size in group.items()}


def _shared_out(table: ElementsTable, share: float) -> ElementsTable:
    totals = {key: value * share for key in _TOTALS if (value := getattr(table, key))}
    return table.model_copy(update=totals) if totals else table


def _require_some(query: str, chosen: Sequence[Element]) -> None:
    if not chosen:
        raise ValueError(f"select = {query!r} matches no slab, wall, column, beam or other body")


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
