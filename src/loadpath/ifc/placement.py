"""Where a product lies, and the file's units."""

from ifcopenshell.util import unit as ifc_unit

from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.grids import grid_matrix, grid_placement_of
from loadpath.ifc.matrices import IDENTITY, axes_matrix
from loadpath.ifc.parser import Entity, IfcFile, read
from loadpath.sentences import say

MALFORMED = (
    ValueError, TypeError, AttributeError, LookupError, RuntimeError, ArithmeticError,
    AssertionError,
)  # fmt: skip
"""What reading an entity raises if an attribute is absent, or is of the wrong kind."""

KnownPlacements = dict[int, tuple[Array, int]]
"""The matrix and the depth of placements, by STEP number."""


def metres_per_unit(file: IfcFile) -> float:
    scale = _unit_scale(file, "LENGTHUNIT")
    if scale is None or not 1e-9 < scale < 1e6:
        raise ValueError("IfcProject declares no length unit, so no dimension can be trusted")
    return scale


def radians_per_unit(file: IfcFile) -> float:
    return _unit_scale(file, "PLANEANGLEUNIT") or 1.0


def _unit_scale(file: IfcFile, kind: str) -> float | None:
    try:
        units = file.by_type("IfcProject")[0].UnitsInContext.Units
        if not any(unit.is_a("IfcNamedUnit") and unit.UnitType == kind for unit in units):
            return None
        return float(ifc_unit.calculate_unit_scale(file, kind))
    except MALFORMED:
        return None


def object_matrix(placement: Entity, known: KnownPlacements | None = None) -> Array:
    known = {} if known is None else known
    chain: list[Entity] = []
    while placement is not None and placement.id() not in known:
        if len(chain) == limits.DEEPEST_NESTING:
            raise limits.too_deep("IfcLocalPlacement")
        chain.append(placement)
        is_on_grid = placement.is_a() == "IfcGridPlacement"
        placement = (
            grid_placement_of(placement) if is_on_grid else read(placement, "PlacementRelTo")
        )
    matrix, depth = (IDENTITY, 0) if placement is None else known[placement.id()]
    if depth + len(chain) > limits.DEEPEST_NESTING:
        raise limits.too_deep("IfcLocalPlacement")
    for link in reversed(chain):
        matrix, depth = matrix @ _relative(link), depth + 1
        known[link.id()] = matrix, depth
    return matrix


def _relative(placement: Entity) -> Array:
    if placement.is_a() == "IfcGridPlacement":
        return grid_matrix(placement, radians_per_unit(placement.file))
    if placement.is_a() != "IfcLinearPlacement":
        return axes_matrix(read(placement, "RelativePlacement"))
    if not placement.CartesianPosition:
        raise ValueError(say("its place along an alignment, #{}, cannot be found", placement.id()))
    return axes_matrix(placement.CartesianPosition)
