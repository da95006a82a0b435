"""Which of a product's representations make its body."""

from collections.abc import Sequence

import numpy as np

from loadpath.geometry.solid import Solid
from loadpath.ifc.parser import Entity, read

_NOT_A_BODY = ("Axis", "FootPrint", "Box", "Annotation", "Clearance", "Profile", "Lighting", "CoG")
_NOT_A_BODY_TYPE = (
    "BoundingBox", "Curve2D", "Curve3D", "Curve", "GeometricCurveSet", "Point", "Annotation2D",
)  # fmt: skip
_ALIKE = 0.02
"""The share of their size by which two drawings of one thing may differ."""


def bodies_of(product: Entity) -> list[Entity]:
    """All that are called Body, or else the first that can stand in."""
    definition = read(product, "Representation")
    shapes = [
        shape
        for shape in (definition and read(definition, "Representations")) or ()
        if read(shape, "RepresentationIdentifier") not in _NOT_A_BODY
        and read(shape, "RepresentationType") not in _NOT_A_BODY_TYPE
    ]
    if len(shapes) < 2:
        return shapes
    bodies = [shape for shape in shapes if str(shape.RepresentationIdentifier).lower() == "body"]
    return [shape for shape in bodies if not _is_for_a_drawing(shape)] or bodies or shapes[:1]


def _is_for_a_drawing(shape: Entity) -> bool:
    view = getattr(shape.ContextOfItems, "TargetView", None)
    return view not in (None, "MODEL_VIEW", "NOTDEFINED", "USERDEFINED")


def counted_once(drawings: Sequence[Sequence[Solid]]) -> list[Solid]:
    """The solids of several representations, without those that only draw another again."""
    kept: list[Solid] = []
    for solids in filter(None, drawings):
        if not kept:
            kept = list(solids)
            continue
        old, new = Solid.of(kept), Solid.of(solids)
        if _is_same_box(old, new) and (_lies_in(old, new) or _lies_in(new, old)):
            # The leaner is the more detailed: a section, say, and not its envelope.
            kept = list(solids) if new.volume < old.volume * (1 - _ALIKE) else kept
        elif added := [solid for solid in solids if not _lies_in(solid, old)]:
            kept = [solid for solid in kept if not _lies_in(solid, Solid.of(added))] + added
    return kept


def _is_same_box(a: Solid, b: Solid) -> bool:
    slack = _ALIKE * (a.high - a.low) + 1e-3
    return bool((np.abs([a.low - b.low, a.high - b.high]) <= slack).all())


def _lies_in(inner: Solid, outer: Solid) -> bool:
    slack = _ALIKE * (inner.high - inner.low) + 1e-3
    if (inner.low < outer.low - slack).any() or (inner.high > outer.high + slack).any():
        return False
    points = inner.inner_points()
    return not len(points) or bool(outer.contains(points).mean() > 0.9)
