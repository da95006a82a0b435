"""Control perimeters against their closed forms."""

from math import atan, pi

import numpy as np
import pytest
from shapely import LineString, Point, Polygon, affinity, box

from loadpath.geometry.perimeters import column, control_perimeter, wall_corner, wall_end

SQUARE, SLAB = box(-0.2, -0.2, 0.2, 0.2), box(-9, -9, 9, 9)
WHOLE = 1.6 + 0.3 * pi
X, Y = np.eye(2)


def close(value):
    return pytest.approx(value, rel=2e-3)


@pytest.mark.parametrize("angle", [0, 31, 90])
@pytest.mark.parametrize(
    ("shape", "slab", "length", "edges"),
    [
        (SQUARE, SLAB, WHOLE, 0),
        (Point(0, 0).buffer(0.2, 64), SLAB, 0.7 * pi, 0),
        (box(0, 0, 2, 0.4), SLAB, 2.6 + 0.3 * pi, 0),
        (box(0, 0, 2, 0.4).segmentize(0.3), SLAB, 2.6 + 0.3 * pi, 0),
        (SQUARE, box(-0.2, -9, 9, 9), 1.2 + 0.15 * pi, 1),
        (SQUARE, box(-0.5, -9, 9, 9), 1.8 + 0.15 * pi, 1),
        (SQUARE, box(-0.7, -9, 9, 9), WHOLE, 0),
        (SQUARE, box(-0.2, -0.2, 9, 9), 0.8 + 0.075 * pi, 2),
        (SQUARE, box(-0.5, -0.5, 9, 9), 1.4 + 0.075 * pi, 2),
        # Seen from the centre, the opening hides 0.35 / 0.8 of its width.
        (SQUARE, SLAB - box(0.8, -0.2, 1.2, 0.2), WHOLE - 0.175, 0),
        (SQUARE, SLAB - box(0.8, -0.2, 9.5, 0.2), WHOLE - 0.175, 0),
        (SQUARE, SLAB - box(2.1, -0.2, 2.5, 0.2), WHOLE, 0),
        (Point(0, 0).buffer(0.2, 64), SLAB - box(1, -1, 2, 1), 0.7 * (pi - atan(1)), 0),
    ],
)
def test_round_a_column(shape, slab, length, edges, angle):
    shape, slab = (affinity.rotate(each, angle, (3, 1)) for each in (shape, slab))
    found = control_perimeter(column(shape), 0.15, 0.9, slab, opening_reach=1.8)
    assert (found.length, found.free_edges) == (close(length), edges)


def test_the_line_does_not_run_to_an_edge_that_is_supported():
    slab, west = box(-0.5, -0.5, 9, 9), LineString([(-0.5, -0.5), (-0.5, 9)])
    for free, length in ((LineString(), WHOLE), (west, 1.8 + 0.15 * pi)):
        assert control_perimeter(column(SQUARE), 0.15, 0.9, slab, free=free).length == close(length)


def test_the_area_ignores_the_limit_on_sides():
    found = control_perimeter(column(box(0, 0, 2, 0.4)), 0.15, 0.9)
    assert found.enclosed.area == close(0.8 + 4.8 * 0.15 + pi * 0.15**2)


def test_a_hollow_is_bridged():
    angle = Polygon([(0, 0), (0.4, 0), (0.4, 0.1), (0.1, 0.1), (0.1, 0.5), (0, 0.5)])
    assert control_perimeter(column(angle), 0.15).length == close(1.6 + 0.3 * pi)


@pytest.mark.parametrize(("thickness", "counted"), [(0.2, 0.2), (1.2, 0.9)])
def test_round_a_walls_end(thickness, counted):
    found = control_perimeter(wall_end(X, X + Y, thickness, 0.45), 0.15, 0.9, SLAB)
    assert found.length == close(0.9 + counted + 0.15 * pi)


@pytest.mark.parametrize("directions", [(X, Y), (Y, X)])
@pytest.mark.parametrize("slab", [SLAB, SLAB - box(0.1, 0.1, 10, 10), SLAB - box(0, 0, 10, 10)])
def test_round_a_corner_of_walls(directions, slab):
    support = wall_corner(np.zeros(2), directions, (0.2, 0.2), 0.45)
    found = control_perimeter(support, 0.15, 0.9, slab, opening_reach=1.8)
    assert found.length == close(0.9 + 0.075 * pi)
    assert found.line.bounds == close((-0.25, -0.25, 0.35, 0.35))


def test_a_blunt_corner_has_a_shorter_arc():
    support = wall_corner(np.zeros(2), (X, Y - X), (0.2, 0.3), 0.45)
    assert control_perimeter(support, 0.15, 0.9).length == close(0.9 + 0.15 * pi / 4)
