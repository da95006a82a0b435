"""Draws a view as a PNG, without a graphics card."""

import io
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from loadpath.geometry.plan import Array, unit
from loadpath.geometry.solid import Solid
from loadpath.model.elements import Element
from loadpath.model.materials import plain
from loadpath.report.text import printable, shortened
from loadpath.report.view import ASPECT, FIELD_OF_VIEW, Camera, View

Colour = tuple[int, int, int]

_WIDTH = 960
_HEIGHT = round(_WIDTH / ASPECT)
_NEAREST = 0.3
_LIGHT = unit(np.array([0.35, 0.5, 0.8]))
_CONTEXT: Colour = (226, 229, 233)


def snapshot(view: View, colour: Colour, outline: Array, caption: str) -> bytes:
    """The targets are drawn last, so nothing can hide them."""
    image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    pen = ImageDraw.Draw(image, "RGBA")
    camera = view.camera

    def far_first(elements: Sequence[Element]) -> list[Solid]:
        solids = [element.solid for element in elements if element.solid]
        return sorted(
            solids,
            key=lambda s: (
                s.top > camera.position[2],
                round(s.top, 1),
                -float(camera.local(s.centre)[2]),
            ),
        )

    for solid in far_first(view.around):
        _draw_solid(pen, camera, solid, _CONTEXT, 255, (120, 126, 134, 255))
    for solid in far_first(view.in_the_way)[:40]:
        _draw_lines(pen, camera, _creases(solid)[0], (120, 126, 134, 55), 1)
    for solid in far_first(view.targets):
        _draw_solid(pen, camera, solid, colour, 215, (*(channel // 3 for channel in colour), 255))
    if len(outline):
        _draw_lines(
            pen,
            camera,
            np.stack([outline, np.roll(outline, -1, axis=0)], axis=1),
            (10, 40, 200, 255),
            4,
        )
    pen.rectangle((0, _HEIGHT - 34, _WIDTH, _HEIGHT), fill=(30, 34, 40, 235))
    pen.text((12, _HEIGHT - 27), _drawable(caption), fill="white", font=ImageFont.load_default(17))
    png = io.BytesIO()
    image.save(png, "PNG", compress_level=3)
    return png.getvalue()


def _drawable(caption: str) -> str:
    """Pillow's own font has no accents."""
    letters = "".join(each if each.isascii() else plain(each) for each in printable(caption))
    return shortened(letters.encode("ascii", "replace").decode(), 110)


def _pixels(local: Array) -> Array:
    scale = _WIDTH / 2 / math.tan(math.radians(FIELD_OF_VIEW / 2)) / local[..., 2]
    return np.stack(
        [_WIDTH / 2 + local[..., 0] * scale, _HEIGHT / 2 - local[..., 1] * scale], axis=-1
    )


def _in_front(corners: Array) -> Array:
    """A polygon or line, cut off where it passes behind the camera."""
    if (corners[:, 2] > _NEAREST).all():
        return corners
    kept = []
    for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if a[2] > _NEAREST:
            kept.append(a)
        if (a[2] > _NEAREST) != (b[2] > _NEAREST):
            kept.append(a + (_NEAREST - a[2]) / (b[2] - a[2]) * (b - a))
    return np.array(kept).reshape(-1, 3)


def _draw_solid(
    pen: ImageDraw.ImageDraw,
    camera: Camera,
    solid: Solid,
    colour: Colour,
    alpha: int,
    edge: tuple[int, ...],
) -> None:
    local = camera.local(solid.triangles)
    normals = solid.area_vectors / np.maximum(solid.areas, 1e-12)[:, None]
    facing = ((solid.triangles[:, 0] - camera.position) * normals).sum(axis=1) < 0
    facing |= not solid.is_closed
    shades = 0.72 + 0.28 * np.abs(normals @ _LIGHT)
    for index in np.flatnonzero(facing)[
        np.argsort(-local[facing, :, 2].min(axis=1), kind="stable")
    ]:
        if len(corners := _in_front(local[index])):
            fill = [255 - (255 - channel * shades[index]) * alpha / 255 for channel in colour]
            pen.polygon(_pixels(corners).ravel().tolist(), fill=tuple(map(round, fill)))
    lines, faces = _creases(solid)
    _draw_lines(pen, camera, lines[facing[faces].any(axis=1)], edge, 1)


def _draw_lines(
    pen: ImageDraw.ImageDraw, camera: Camera, lines: Array, colour: tuple[int, ...], width: int
) -> None:
    for line in camera.local(lines):
        if len(ends := _in_front(line)):
            pen.line(_pixels(ends).ravel().tolist(), fill=colour, width=width)


@lru_cache(maxsize=2000)
def _creases(solid: Solid) -> tuple[Array, NDArray[np.intp]]:
    """The edges where the surface folds, and the two faces at each."""
    _, corner = np.unique((solid.points - solid.low).round(4), axis=0, return_inverse=True)
    pairs = np.sort(corner.reshape(-1, 3)[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    order = np.lexsort(pairs.T)
    shared = (pairs[order[:-1]] == pairs[order[1:]]).all(axis=1)
    edges = np.column_stack([order[:-1], order[1:]])[shared]
    normals = solid.area_vectors / np.maximum(solid.areas, 1e-12)[:, None]
    faces = edges // 3
    folds = np.abs((normals[faces[:, 0]] * normals[faces[:, 1]]).sum(axis=1)) < 0.9
    lines = solid.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2, 3)
    return lines[edges[folds, 0]], faces[folds]
