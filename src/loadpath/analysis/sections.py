"""A rectangular concrete section in pure bending, by strain compatibility."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class StressBlock:
    """A uniform stress over a share of the compression zone."""

    strength: float
    depth_share: float
    ultimate_strain: float


@dataclass(frozen=True)
class ElasticPlastic:
    strength: float
    modulus: float


@dataclass(frozen=True)
class Ultimate:
    moment: float
    neutral_axis: float
    lever_arm: float


def ultimate_moment(
    *,
    width: float,
    layers: Sequence[tuple[float, float]],
    concrete: StressBlock,
    steel: ElasticPlastic,
) -> Ultimate:
    """`layers` holds depth and area, with depth from the compressed face."""
    if not any(area > 0 for _, area in layers):
        return Ultimate(0.0, 0.0, 0.0)

    def forces(x: float) -> list[tuple[float, float]]:
        """Depth and force of the block and of each layer, tension positive."""
        block = concrete.depth_share * x
        found = [(block / 2, -concrete.strength * width * block)]
        for depth, area in layers:
            stress = steel.modulus * concrete.ultimate_strain * (depth - x) / x
            stress = max(-steel.strength, min(steel.strength, stress))
            displaced = concrete.strength if depth < block else 0.0
            found.append((depth, area * (stress + displaced)))
        return found

    low, high = 0.0, max(depth for depth, _ in layers)
    for _ in range(50):
        x = (low + high) / 2
        low, high = (x, high) if sum(force for _, force in forces(x)) > 0 else (low, x)
    moment = sum(depth * force for depth, force in forces(x))
    tension = sum(force for _, force in forces(x) if force > 0)
    return Ultimate(moment, x, moment / tension)
