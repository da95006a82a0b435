"""The axes of bars and the wires of sheets. Lengths and radii are closed forms."""

import math

import numpy as np
import pytest

from ifc_model import Export, Model
from loadpath.ifc.reader import read_building
from loadpath.ifc.source import open_source
from redrawing import axes, block, draw, line, mapped, operator


def read(model, *drawings, ifc_class="IfcReinforcingBar", **attributes):
    draw(model, model.shaped(ifc_class, "Bar", [], **attributes), *drawings)
    building = read_building([open_source(model.file)])
    assert not building.unread_bars
    return building.bars


def disk(shapes, curve, start=None, end=None, radius=0.006):
    return shapes.file.createIfcSweptDiskSolid(curve, radius * shapes.scale, None, start, end)


def length_of(bar):
    return np.linalg.norm(bar.legs[:, 1] - bar.legs[:, 0], axis=1).sum()


def on_circle(radius, angle):
    return radius * math.cos(angle), radius * math.sin(angle), 0


def indexed(shapes, points, *runs):
    file = shapes.file
    segments = [
        (file.createIfcArcIndex if len(r) == 3 else file.createIfcLineIndex)(r) for r in runs
    ]
    listed = file.createIfcCartesianPointList3D([shapes.scaled(point) for point in points])
    return file.createIfcIndexedPolyCurve(listed, segments)


def circle(shapes, radius, centre=(0, 0, 0)):
    return shapes.file.createIfcCircle(axes(shapes, centre), radius * shapes.scale)


def trimmed(shapes, basis, start, end, is_forward=True):
    trims = ([shapes.file.createIfcParameterValue(float(each))] for each in (start, end))
    return shapes.file.createIfcTrimmedCurve(basis, *trims, is_forward, "PARAMETER")


def composite(shapes, *pieces):
    segment = shapes.file.createIfcCompositeCurveSegment
    return shapes.file.createIfcCompositeCurve([segment("CONTINUOUS", *p) for p in pieces], False)


ARCS = {
    "index": lambda s, r: disk(s, indexed(s, [on_circle(r, a) for a in (0, 0.7, 4)], (1, 2, 3))),
    "trimmed": lambda s, r: disk(s, trimmed(s, circle(s, r), 0, 4)),
    "backward": lambda s, r: disk(
        s, composite(s, (False, trimmed(s, circle(s, r), 4, 0, is_forward=False)))
    ),
    "parameters": lambda s, r: disk(s, circle(s, r), 0.0, 4.0),
    "trims repeated": lambda s, r: disk(s, trimmed(s, circle(s, r), 0, 4), 0.0, 4.0),
    "scaled": lambda s, r: mapped(
        s,
        [disk(s, trimmed(s, circle(s, r / 20), 0, 4), radius=0.0003)],
        operator(s, (0, 0, 0), scales=[20]),
    )[0],
}


@pytest.mark.parametrize("radius", [0.03, 0.4, 25])
@pytest.mark.parametrize("kind", ARCS)
def test_an_arc_is_followed_to_a_millimetre(kind, radius):
    model = Model(Export(unit="mm"))
    (bar,) = read(model, [ARCS[kind](model.shapes, radius)])
    points = np.concatenate([bar.legs[:, 0], bar.legs.mean(axis=1)])
    assert np.abs(np.linalg.norm(points, axis=1) - radius).max() <= 0.001
    assert bar.legs[0, 0] == pytest.approx(on_circle(radius, 0), abs=1e-6)
    assert bar.legs[-1, 1] == pytest.approx(on_circle(radius, 4), abs=1e-6)
    assert length_of(bar) == pytest.approx(4 * radius, rel=0.012)
    assert bar.diameter == pytest.approx(0.012)


BENT = 3 + math.pi / 4
"""2 m, a quarter circle of 0.5 m, and 1 m. Its parameter runs to 2 + pi / 2."""


def bent(shapes, kind):
    middle = np.add(on_circle(0.5, -math.pi / 4), (2, 0.5, 0))
    points = [(0, 0, 0), (2, 0, 0), middle, (2.5, 0.5, 0), (2.5, 1.5, 0)]
    if kind == "indexed":
        return indexed(shapes, points, (1, 2), (2, 3, 4), (4, 5))
    arc = trimmed(shapes, circle(shapes, 0.5, (2, 0.5, 0)), -math.pi / 2, 0)
    first = line(shapes, *points[:2][:: -1 if kind == "wrong sense" else 1])
    return composite(shapes, (True, first), (True, arc), (True, line(shapes, *points[3:])))


@pytest.mark.parametrize("kind", ["indexed", "composite", "wrong sense"])
@pytest.mark.parametrize(
    ("start", "end", "length"),
    [
        (0.5, None, BENT - 1),
        (None, 0.25, 0.5),
        (0.0, 1 + math.pi / 4, 2 + math.pi / 8),
        (1.0, 1.5 + math.pi / 2, math.pi / 4 + 0.5),
        *((0.0, whole, BENT) for whole in (2 + math.pi / 2, 1.0, 3.0, 92.0, BENT, 0.0, 546.0)),
    ],
)
def test_start_and_end_parameters(kind, start, end, length):
    model = Model()
    (bar,) = read(model, [disk(model.shapes, bent(model.shapes, kind), start, end)])
    assert length_of(bar) == pytest.approx(length, abs=0.001)


def test_parameters_of_lines():
    model = Model(Export(unit="mm"))
    shapes, file = model.shapes, model.file
    endless = file.createIfcLine(
        shapes.point((0, 0, 0)), file.createIfcVector(shapes.direction(3, 4, 0), 2.0)
    )
    corner = line(shapes, (0, 0, 0), (2, 0, 0), (2, 1, 0))
    bars = read(
        model,
        [
            disk(shapes, endless, 500.0, 2000.0),
            disk(shapes, trimmed(shapes, endless, 500, 2000), 0.0, 1000.0),
            disk(shapes, trimmed(shapes, endless, 100, 2000), 100.0, 2000.0),
            disk(shapes, corner, 0.25, 1.5),
            file.createIfcSweptDiskSolidPolygonal(corner, 6.0, None, None, None, 500.0),
        ],
    )
    assert list(map(length_of, bars)) == pytest.approx([3, 2, 3.8, 2, 2 + math.pi / 4], abs=0.001)


def test_a_rod_that_is_a_member_has_the_same_ends():
    model = Model()
    corner = line(model.shapes, (0, 0, 0), (2, 0, 0), (4, 0, 0))
    for start, end in ((0.25, 1.5), (0.0, 1.0)):
        draw(model, model.shaped("IfcMember", "Rod", []), [disk(model.shapes, corner, start, end)])
    rods = read_building([open_source(model.file)]).elements
    assert [x for rod in rods for x in (rod.solid.low[0], rod.solid.high[0])] == pytest.approx(
        [0.5, 3, 0, 4]
    )


@pytest.mark.parametrize(("scales", "diameter"), [((3, 1, 1), 0.012), ((1, 4, 1), 0.024)])
def test_a_stretched_bar_keeps_the_area_of_its_section(scales, diameter):
    model = Model()
    shapes = model.shapes
    unit = disk(shapes, line(shapes, (0, 0, 0), (1, 0, 0)))
    (bar,) = read(model, mapped(shapes, [unit], operator(shapes, (0, 0, 0), scales=scales)))
    assert (length_of(bar), bar.diameter) == pytest.approx((scales[0], diameter))


def test_a_second_body_adds_only_other_bars():
    model = Model()
    along, across = np.array([(0, 0, 0), (2, 0, 0.0)]), np.array([(1, -1, 0), (1, 1, 0.0)])
    first = [model.shapes.bar(along, 0.012, "polyline")]
    second = [model.shapes.bar(path, 0.012, "brep") for path in (along, across)]
    ends = [np.sort(bar.legs[0], axis=0) for bar in read(model, first, second)]
    assert np.array(ends) == pytest.approx(np.array([along, across]), abs=1e-5)


WIRES = {
    "LongitudinalBarNominalDiameter": 0.012,
    "LongitudinalBarSpacing": 0.1,
    "TransverseBarNominalDiameter": 0.008,
    "TransverseBarSpacing": 0.2,
}


def longitudinal(model, items, **stated):
    bars = read(model, items, ifc_class="IfcReinforcingMesh", **WIRES, **stated)
    return np.array([np.abs(b.legs[0, 1] - b.legs[0, 0]) for b in bars if b.diameter > 0.01])


@pytest.mark.parametrize(
    ("target", "count", "wire"),
    [
        ({"x": (0, 1, 0), "y": (-1, 0, 0)}, 20, (0, 3, 0)),
        ({"x": (0, 1, 0), "y": (1, 0, 0)}, 20, (0, 3, 0)),
        ({"x": (0.6, 0.8, 0)}, 20, (1.8, 2.4, 0)),
        ({"x": (0, 0, 1), "z": (1, 0, 0), "scales": (2, 0.5, 1)}, 10, (0, 0, 6)),
    ],
)
def test_a_sheet_turns_with_its_mapping(target, count, wire):
    model = Model()
    shapes = model.shapes
    sheet = mapped(shapes, [block(shapes, (3, 2, 0.02))], operator(shapes, (1, 2, 3), **target))
    assert longitudinal(model, sheet) == pytest.approx(np.array([wire] * count))


def test_each_mapped_sheet_has_its_own_direction():
    model = Model()
    shapes = model.shapes
    targets = operator(shapes, (0, 0, 0)), operator(shapes, (9, 0, 0), (0, 1, 0))
    sheets = [mapped(shapes, [block(shapes, (3, 2, 0.02))], each)[0] for each in targets]
    assert longitudinal(model, sheets).sum(axis=0) == pytest.approx((60, 60, 0))


def test_the_stated_length_of_a_sheet_shows_which_way_it_lies():
    model = Model()
    found = longitudinal(model, [block(model.shapes, (2, 3, 0.02))], MeshLength=3.0, MeshWidth=2.0)
    assert found == pytest.approx(np.array([(0, 3, 0)] * 20))
