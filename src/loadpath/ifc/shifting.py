"""Moves a file whose origin is not that of the building's other files."""

from collections.abc import Sequence
from dataclasses import replace

from loadpath.errors import InputError
from loadpath.ifc.placement import metres_per_unit
from loadpath.ifc.source import Source, reopened


def shifted(source: Source, shift: Sequence[float]) -> Source:
    """By metres in x, y and z. Only the private copy moves."""
    file = source.file
    try:
        scale = metres_per_unit(file)
    except ValueError as error:
        raise InputError(f"{source.name}: {error}") from error
    roots = [each for each in file.by_type("IfcLocalPlacement") if each.PlacementRelTo is None]
    point = file.createIfcCartesianPoint([each / scale for each in shift])
    origin = file.createIfcLocalPlacement(None, file.createIfcAxis2Placement3D(point))
    for placement in roots:
        placement.PlacementRelTo = origin
    for product in file.by_type("IfcProduct"):
        if product.Representation and product.ObjectPlacement is None:
            product.ObjectPlacement = origin
    return replace(source, file=reopened(file))
