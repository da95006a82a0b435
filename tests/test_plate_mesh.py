"""The mesher. Expected areas and lengths are shapely's, measured on the input."""

import numpy as np
import pytest
from shapely import LineString, Point, Polygon, affinity, box

from loadpath.analysis.plates.mesh import Mesh, triangulate
from loadpath.analysis.plates.problem import Column, LineSupport, Plate, PlateError, Region

ELL = Polygon(
    [(0, 0), (9, 0), (9, 4), (5, 4), (5, 7), (0, 7)], [[(1.5, 1.5), (3, 1.5), (3, 3), (1.5, 3)]]
)


def meshed_length(mesh: Mesh, line: LineSupport) -> float:
    ends = mesh.points[mesh.edges[mesh.edges_along(line.start, line.end)]]
    return float(np.hypot(*(ends[:, 1] - ends[:, 0]).T).sum())


@pytest.mark.parametrize("seed", range(20))
def test_edges_follow_untidy_and_crossing_supports(seed: int) -> None:
    random = np.random.default_rng(seed)
    ring = np.array(ELL.exterior.coords)
    noise = random.choice([1e-9, 1e-4, 2e-3])
    rim = np.stack([ring[:-1], ring[1:]], axis=1) + random.uniform(-noise, noise, (6, 2, 2))
    ends = [*rim, *random.uniform(-1, 9, (5, 2, 2))]
    lines = tuple(LineSupport(tuple(start), tuple(end)) for start, end in ends)
    column = Column(Point(random.uniform(0, 5, 2)).buffer(0.2, quad_segs=4))
    region = Region(box(*random.uniform(-1, 3, 2), 5.001, 4.002), 0.4)
    plate = Plate(ELL, 0.2, 3e7, regions=(region,), lines=lines, columns=(column,))
    mesh = triangulate(plate, random.uniform(0.25, 1), peaks=[column.footprint] * (seed % 2))
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(ELL.area, rel=1e-4)
    expected = [*np.hypot(*np.diff(ring, axis=0).T)]
    expected += [LineString(pair).intersection(ELL).length for pair in ends[6:]]
    assert [meshed_length(mesh, line) for line in lines] == pytest.approx(expected, abs=0.02)


def test_no_triangle_straddles_an_extra_line() -> None:
    zone = Point(5, 3).buffer(1.7)
    mesh = triangulate(Plate(ELL, 0.2, 3e7), 0.5, [zone])
    inside = [zone.contains(Point(centre)) for centre in mesh.corners.mean(axis=1)]
    assert mesh.areas[inside].sum() == pytest.approx(zone.intersection(ELL).area, rel=1e-3)


def test_the_mesh_turns_with_the_plate() -> None:
    moved = affinity.translate(affinity.rotate(ELL, 90, origin=(0, 0)), 2.6e6, 1.2e6)
    first, second = (triangulate(Plate(shape, 0.2, 3e7), 0.5) for shape in (ELL, moved))
    assert np.array_equal(first.triangles, second.triangles)
    assert (second.points - (2.6e6, 1.2e6)) @ [[0, -1], [1, 0]] == pytest.approx(
        first.points, abs=1e-6
    )


@pytest.mark.parametrize(
    ("outline", "size", "reason"),
    [
        (Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), 0.5, "crosses itself"),
        (Polygon(), 0.5, "no area"),
        (ELL, 0.0, "at least"),
        (box(0, 0, 500, 500), 0.1, "more than"),
    ],
)
def test_what_cannot_be_meshed_is_refused(outline: Polygon, size: float, reason: str) -> None:
    with pytest.raises(PlateError, match=reason):
        triangulate(Plate(outline, 0.2, 3e7), size)
