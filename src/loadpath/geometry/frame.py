"""Local coordinates in space."""

from dataclasses import dataclass

import numpy as np

from loadpath.geometry.plan import Array

UP: Array = np.array([0.0, 0.0, 1.0])


def spatial(plan: Array, z: float = 0.0) -> Array:
    return np.array([plan[0], plan[1], z])


@dataclass(frozen=True, eq=False)
class Frame:
    """An origin and three perpendicular unit axes, of either handedness."""

    origin: Array
    u: Array
    v: Array
    w: Array

    def axis(self, index: int) -> Array:
        return (self.u, self.v, self.w)[index]

    def local(self, points: Array) -> Array:
        return np.asarray((points - self.origin) @ np.array([self.u, self.v, self.w]).T)

    def world(self, u: float, v: float, w: float = 0.0) -> Array:
        return self.origin + u * self.u + v * self.v + w * self.w
