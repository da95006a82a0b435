"""Axis placements and transformation operators as 4 x 4 matrices, by the functions of the IFC
schema: IfcBuildAxes, IfcBaseAxis, IfcFirstProjAxis and IfcSecondProjAxis."""

import math
from functools import lru_cache

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.ifc.parser import Entity, read
from loadpath.sentences import say

IDENTITY = np.eye(4)
IDENTITY.setflags(write=False)

Ratios = tuple[float, ...] | None

_ROUNDING = 1e-9


def coordinates(point: Entity) -> Array:
    return padded(point.Coordinates)


def padded(values: tuple[float, ...]) -> Array:
    return np.array((*values, 0.0)[:3], dtype=float)


def transformed(matrix: Array, points: Array) -> Array:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def placed(matrix: Array, triangles: Array) -> Array:
    """They go on facing outward if the matrix mirrors them."""
    moved = transformed(matrix, triangles)
    return moved[:, ::-1] if mirrors(matrix) else moved


def mirrors(matrix: Array) -> bool:
    return bool(np.linalg.det(matrix[:3, :3]) < 0)


def keeps_lengths(matrix: Array) -> bool:
    linear = matrix[:3, :3]
    return bool(np.abs(linear.T @ linear - IDENTITY[:3, :3]).max() < _ROUNDING)


def axes_matrix(placement: Entity) -> Array:
    axis = read(placement, "Axis") if placement.is_a() == "IfcAxis2Placement3D" else None
    return _matrix(placement, "Location", _ratios(axis), _ratios(read(placement, "RefDirection")))


def mapping_matrix(item: Entity) -> Array:
    origin = read(read(item, "MappingSource"), "MappingOrigin")
    return operator_matrix(read(item, "MappingTarget")) @ axes_matrix(origin)


def operator_matrix(operator: Entity) -> Array:
    kind = operator.is_a()
    is_spatial = "3D" in kind
    x, y = _ratios(read(operator, "Axis1")), _ratios(read(operator, "Axis2"))
    if is_spatial:
        # Unlike a placement's, this y does not follow from x and z: so Axis1 = -x alone mirrors.
        y, z = y or (0.0, 1.0, 0.0), _ratios(read(operator, "Axis3"))
    else:
        x, z = x or (y and (y[1], -y[0])), None
    matrix = _matrix(operator, "LocalOrigin", z, x)
    if y and padded(y) @ matrix[:3, 1] < -_ROUNDING:
        matrix[:3, 1] *= -1
    scales = [_scale(operator, "Scale", 1.0)] * 3
    if kind.endswith("nonUniform"):
        scales[1] = _scale(operator, "Scale2", scales[0])
        scales[2] = _scale(operator, "Scale3", scales[0]) if is_spatial else 1.0
    matrix[:3, :3] *= scales
    return matrix


def profile_matrix(derived: Entity) -> Array:
    """What an IfcDerivedProfileDef does to its parent, in its plane."""
    if derived.is_a() == "IfcMirroredProfileDef":
        return np.diag([-1.0, 1, 1, 1])
    matrix = operator_matrix(derived.Operator)
    matrix[2] = IDENTITY[2]
    return matrix


def _scale(operator: Entity, name: str, default: float) -> float:
    scale = read(operator, name)
    if scale == 0:
        raise ValueError(say("the {} of #{}, an {}, is 0", name, operator.id(), operator.is_a()))
    return default if scale is None else float(scale)


def _ratios(direction: Entity) -> Ratios:
    return read(direction, "DirectionRatios") if direction else None


def _matrix(owner: Entity, origin: str, axis: Ratios, reference: Ratios) -> Array:
    rotation = _rotation(axis, reference)
    if rotation is None:
        raise ValueError(
            say("the axes of #{}, an {}, are parallel or have no length", owner.id(), owner.is_a())
        )
    matrix = rotation.copy()
    matrix[:3, 3] = (*read(read(owner, origin), "Coordinates"), 0.0)[:3]
    return matrix


@lru_cache(maxsize=4096)
def _rotation(axis: Ratios, reference: Ratios) -> Array | None:
    if (z := _direction(padded(axis or (0.0, 0.0, 1.0)))) is None:
        return None
    is_along_x = math.hypot(z[1], z[2]) < 1e-6
    towards = padded(reference) if reference else IDENTITY[int(is_along_x), :3]
    if (x := _direction(towards - (towards @ z) * z)) is None:
        return None
    y = (z[1] * x[2] - z[2] * x[1], z[2] * x[0] - z[0] * x[2], z[0] * x[1] - z[1] * x[0])
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([x, y, z]).T
    return matrix


def _direction(vector: Array) -> Array | None:
    length = math.hypot(*vector)
    return vector / length if _ROUNDING < length < math.inf else None
