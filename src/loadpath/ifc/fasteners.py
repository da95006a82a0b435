"""Reads studs and anchors, and the profiled sheets under slabs."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from ifcopenshell.util import element as ifc_element

from loadpath.geometry.plan import grown, polygons
from loadpath.geometry.solid import Solid
from loadpath.geometry.tubes import tubes_in
from loadpath.ifc import properties
from loadpath.ifc.meshing import mesh
from loadpath.ifc.placement import metres_per_unit, object_matrix
from loadpath.ifc.source import Entity, Source
from loadpath.model.elements import Element, Role
from loadpath.model.fasteners import SHEETING, Fastener
from loadpath.model.materials import Family, plain

_STUD = re.compile(r"studshear|\bstuds?\b|piol[oi]|kopfbolzen|goujon|shear connector")
_ANCHOR = re.compile(r"anchor|anker|ancor|ancrage")
_MALFORMED = (ValueError, TypeError, AttributeError, IndexError, RuntimeError)
_THINNEST, _THICKEST = 0.005, 0.05
_SHALLOWEST_SHEET, _DEEPEST_SHEET, _THICKEST_SHEET = 0.015, 0.25, 0.004


def read_fasteners(sources: Sequence[Source]) -> tuple[Fastener, ...]:
    """One that cannot be read is left out, which is on the safe side."""
    found: list[Fastener] = []
    for file in (source.file for source in sources):
        titles = {product: _titles(product) for product in file.by_type("IfcMechanicalFastener")}
        products = [p for p, text in titles.items() if _STUD.search(text) or _ANCHOR.search(text)]
        bodies, scale = mesh(file, products), metres_per_unit(file)
        for product in products:
            solid = bodies[product.id()].solid
            is_stud = "anchorbolt" not in titles[product] and _STUD.search(titles[product])
            with contextlib.suppress(*_MALFORMED):
                if solid is not None:
                    nominal = _nominal(product, "NominalDiameter") * scale
                    found += _studs(solid, nominal) if is_stud else _anchors(solid, nominal)
                elif is_stud:
                    found.append(_bodiless_stud(product, scale))
    return tuple(each for each in found if _THINNEST < each.diameter < _THICKEST)


def _titles(product: Entity) -> str:
    kind = getattr(properties.type_of(product), "Name", None)
    titles = (ifc_element.get_predefined_type(product), product.ObjectType, product.Name, kind)
    return plain(" ".join(filter(None, titles)))


def _nominal(product: Entity, name: str) -> float:
    return float(getattr(product, name) or getattr(properties.type_of(product), name, 0) or 0)


def _diameter(measured: float, nominal: float) -> float:
    return nominal if _THINNEST < nominal < 1.1 * measured else round(measured, 4)


def _studs(solid: Solid, nominal: float) -> Iterator[Fastener]:
    """A product may hold a whole row. The shank is the narrowest ring of corners."""
    points = np.unique(solid.points.round(6), axis=0)
    for head in polygons(solid.footprint):
        own = points[shapely.contains_xy(grown(head, 0.001), points[:, 0], points[:, 1])]
        x, y = head.centroid.coords[0]
        radii = np.hypot(own[:, 0] - x, own[:, 1] - y)
        radii = radii[radii > _THINNEST / 2]
        shank = 2 * float(radii[radii < 1.1 * radii.min()].mean())
        ends = np.array([(x, y, own[:, 2].min()), (x, y, own[:, 2].max())])
        yield Fastener("stud", ends, _diameter(shank, nominal))


def _bodiless_stud(product: Entity, scale: float) -> Fastener:
    foot = object_matrix(product.ObjectPlacement)[:3, 3]
    ends = np.array([foot, foot + np.array([0, 0, _nominal(product, "NominalLength")])])
    return Fastener("stud", ends * scale, _nominal(product, "NominalDiameter") * scale)


def _anchors(solid: Solid, nominal: float) -> Iterator[Fastener]:
    for legs, diameter in tubes_in(solid.triangles):
        longest = legs[np.linalg.norm(legs[:, 1] - legs[:, 0], axis=1).argmax()]
        yield Fastener("anchor", longest, _diameter(diameter, nominal))


def with_sheeting(elements: Sequence[Element]) -> tuple[Element, ...]:
    """Gives each concrete slab the thin, deep bodies of steel that lie under most of it."""
    bodies = (each.solid for e in elements for each in (e, *e.pieces) if _may_be_a_sheet(each))
    sheets = [solid for solid in bodies if solid is not None and _is_sheet(solid)]
    return tuple(_on(element, sheets) for element in elements) if sheets else tuple(elements)


def _may_be_a_sheet(element: Element) -> bool:
    """Of plates only those named as sheeting, since a steel frame has thousands."""
    if element.declared_role is Role.SLAB and element.material.family is Family.STEEL:
        return True
    titles = plain(f"{element.name} {element.type_name} {element.predefined_type}")
    return element.declared_role in (Role.SLAB, None) and bool(SHEETING.search(titles))


def _is_sheet(solid: Solid) -> bool:
    is_deep = _SHALLOWEST_SHEET < solid.top - solid.bottom < _DEEPEST_SHEET
    return is_deep and solid.volume < _THICKEST_SHEET * solid.footprint.area


def _on(element: Element, sheets: Sequence[Solid]) -> Element:
    body = element.solid
    is_concrete = element.material.family in (Family.CONCRETE, Family.UNKNOWN)
    if body is None or body in sheets or element.declared_role is not Role.SLAB or not is_concrete:
        return element
    shares = {
        sheet: sheet.footprint.intersection(body.footprint).area
        for sheet in sheets
        if sheet.bottom - 0.01 < body.bottom < sheet.top + 0.01 and body.top > sheet.top + 0.02
    }
    if sum(shares.values()) < body.footprint.area / 2:
        return element
    return replace(element, sheeting=tuple(sheet for sheet, area in shares.items() if area > 0.05))
