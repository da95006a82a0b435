"""A depth buffer: which surface is nearest at each pixel of a view."""

import math

import numpy as np
from numpy.typing import NDArray

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.report.view import ASPECT, FIELD_OF_VIEW, Camera

WIDTH = 900
HEIGHT = round(WIDTH / ASPECT)
_NEAREST = 0.3
_FOCAL_LENGTH = WIDTH / 2 / math.tan(math.radians(FIELD_OF_VIEW / 2))


def pixels(local: Array) -> Array:
    scale = _FOCAL_LENGTH / local[..., 2]
    return np.stack([WIDTH / 2 + local[..., 0] * scale, HEIGHT / 2 - local[..., 1] * scale], -1)


def in_front(corners: Array) -> Array:
    """A polygon or line in the camera's frame, cut off where it passes behind the camera."""
    if (corners[:, 2] > _NEAREST).all():
        return corners
    kept = []
    for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if a[2] > _NEAREST:
            kept.append(a)
        if (a[2] > _NEAREST) != (b[2] > _NEAREST):
            kept.append(a + (_NEAREST - a[2]) / (b[2] - a[2]) * (b - a))
    return np.array(kept).reshape(-1, 3)


class Raster:
    def __init__(self, camera: Camera) -> None:
        self._camera = camera
        self.nearness = np.zeros((HEIGHT, WIDTH), dtype=np.float32)
        """One over the depth, which is linear on the screen."""
        self.surface: NDArray[np.int32] = np.zeros((HEIGHT, WIDTH), dtype=np.int32)
        """A number for each plane of each solid; zero where there is none."""
        self.normals = [np.zeros(3)]

    def draw(self, solid: Solid) -> None:
        local = self._camera.local(solid.triangles)
        normals = np.cross(local[:, 1] - local[:, 0], local[:, 2] - local[:, 0])
        normals /= np.maximum(np.linalg.norm(normals, axis=1), 1e-12)[:, None]
        offsets = (normals * local[:, 0]).sum(axis=1)
        # The camera's frame is left-handed, so faces that look at it have a positive offset.
        seen = offsets > 1e-6 if solid.is_closed and solid.faces_outward else np.abs(offsets) > 1e-6
        planes: dict[bytes, int] = {}
        for index in np.flatnonzero(seen & (local[:, :, 2] > _NEAREST).any(axis=1)):
            key = (np.append(normals[index], offsets[index]).round(2) + 0.0).tobytes()
            if key not in planes:
                planes[key] = len(self.normals)
                self.normals.append(solid.area_vectors[index] / solid.areas[index])
            self._fill(pixels(in_front(local[index])), normals[index] / offsets[index], planes[key])

    def _fill(self, corners: Array, plane: Array, surface: int) -> None:
        left, top = np.maximum(np.ceil(corners.min(axis=0) - 0.5), 0).astype(int)
        right, bottom = np.minimum(corners.max(axis=0) + 0.5, (WIDTH, HEIGHT)).astype(int)
        if left >= right or top >= bottom:
            return
        x = np.arange(left, right, dtype=np.float32) + 0.5
        y = np.arange(top, bottom, dtype=np.float32) + 0.5
        start, step = corners, np.roll(corners, -1, axis=0) - corners
        share = (y[:, None] - start[:, 1]) / np.where(step[:, 1] == 0, 1e-12, step[:, 1])
        crossings = np.where((share >= 0) & (share <= 1), start[:, 0] + share * step[:, 0], np.nan)
        first, last = np.fmin.reduce(crossings, axis=1), np.fmax.reduce(crossings, axis=1)
        a, b, c = plane.astype(np.float32)
        nearness = (
            a * (x - WIDTH / 2) / _FOCAL_LENGTH
            + (b * (HEIGHT / 2 - y) / _FOCAL_LENGTH + c)[:, None]
        )
        window = np.s_[top:bottom, left:right]
        wins = (x >= first[:, None] - 0.01) & (x <= last[:, None] + 0.01)
        wins &= nearness > self.nearness[window] * 1.0001
        np.copyto(self.nearness[window], nearness, where=wins)
        np.copyto(self.surface[window], surface, where=wins)
