"""Chooses a camera for an issue, and the surroundings that do not hide it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from loadpath.geometry.frame import UP, Frame
from loadpath.geometry.plan import Array, long_strip, unit
from loadpath.model.elements import Element

FIELD_OF_VIEW = 60.0
"""Horizontal, in degrees."""
ASPECT = 1.5
_MOST_NEIGHBOURS = 150


@dataclass(frozen=True, eq=False)
class Camera:
    position: Array
    direction: Array

    @property
    def right(self) -> Array:
        return unit(np.cross(self.direction, UP))

    @property
    def up(self) -> Array:
        return np.cross(self.right, self.direction)

    def local(self, points: Array) -> Array:
        """Right, up and depth."""
        return Frame(self.position, self.right, self.up, self.direction).local(points)


@dataclass(frozen=True, eq=False)
class View:
    camera: Camera
    targets: tuple[Element, ...]
    around: tuple[Element, ...]


class Scene:
    def __init__(self, elements: Sequence[Element]) -> None:
        self._elements = [element for element in elements if element.solid]
        solids = [element.solid for element in elements if element.solid]
        self._lows = np.array([solid.low for solid in solids]).reshape(-1, 3)
        self._highs = np.array([solid.high for solid in solids]).reshape(-1, 3)

    def view_of(self, targets: Sequence[Element], outline: Array) -> View:
        """Without a body to aim at, the whole building is shown."""
        shown = [element for element in targets if element.solid]
        clouds = [element.solid.points for element in shown or self._elements if element.solid]
        points = np.concatenate(clouds) if clouds else np.array([[-1.0] * 3, [1.0] * 3])
        focus = outline if len(outline) else points
        # A small part of a long element is shown with some of that element around it.
        reach = max(3.0, float(np.ptp(focus, axis=0).max()))
        framed = np.clip(points, focus.min(axis=0) - reach, focus.max(axis=0) + reach)
        camera = _camera_for(framed, self._direction(shown, framed))
        low, high = framed.min(axis=0), framed.max(axis=0)
        gaps = np.linalg.norm(
            np.maximum(np.maximum(self._lows - high, low - self._highs), 0), axis=1
        )
        near = [i for i in np.argsort(gaps, kind="stable")[:_MOST_NEIGHBOURS] if gaps[i] < 6.0]
        near = [index for index in near if self._elements[index] not in shown]
        sights = _sights(focus if len(outline) else framed)
        clear = (i for i in near if not shown or not self._hides(i, camera.position, sights))
        return View(camera, tuple(shown), tuple(self._elements[index] for index in clear))

    def _direction(self, targets: Sequence[Element], points: Array) -> Array:
        """From above and outside, a little off the element's broad side."""
        solid = targets[0].solid if targets else None
        if solid is None or solid.footprint.is_empty:
            return unit(np.array([0.6, 0.8, -0.6]))
        strip = long_strip(solid.footprint)
        middle = (self._lows.min(axis=0) + self._highs.max(axis=0)) / 2
        inward = 1.0 if (middle - points.mean(axis=0))[:2] @ strip.normal > -0.1 else -1.0
        is_flat = np.ptp(points[:, 2]) < 0.3 * strip.width
        return unit(
            np.append(inward * strip.normal + 0.55 * strip.direction, -0.95 if is_flat else -0.5)
        )

    def _hides(self, index: int, eye: Array, sights: Array) -> bool:
        """Whether the element's body lies on the way to the target, short of the target itself."""
        rays = sights - eye
        lengths = np.linalg.norm(rays, axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            a, b = (self._lows[index] - eye) / rays, (self._highs[index] - eye) / rays
        enter = np.maximum(np.minimum(a, b).max(axis=1), 0)
        leave = np.minimum(np.maximum(a, b).min(axis=1), 1 - 0.35 / lengths)
        crossing = enter < leave
        if not crossing.any():
            return False
        solid = self._elements[index].solid
        assert solid is not None
        steps = enter[crossing, None] + np.linspace(0.05, 0.95, 7) * (leave - enter)[crossing, None]
        probes = eye + steps[:, :, None] * rays[crossing, None]
        blocked = solid.contains(probes.reshape(-1, 3)).reshape(steps.shape).any(axis=1)
        return bool(blocked.sum() > 0.1 * len(sights))


def _sights(points: Array) -> Array:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    corners = np.unique(points.round(2), axis=0)
    corners = corners[:: max(1, len(corners) // 8)]
    return np.concatenate(
        [centre[None], *(centre + share * (corners - centre) for share in (0.4, 0.8))]
    )


def _camera_for(points: Array, direction: Array) -> Camera:
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    right, up, depth = Camera(centre, direction).local(points).T
    half_width = math.tan(math.radians(FIELD_OF_VIEW / 2))
    needed = np.maximum(np.abs(right), np.abs(up) * ASPECT) / (0.8 * half_width) - depth
    return Camera(centre - max(float(needed.max()), 7.0) * direction, direction)
