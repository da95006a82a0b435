"""Bodies lie where the IFC specification puts them. Sizes and volumes are closed forms."""

import math
import random

import numpy as np
import pytest

from ifc_model import Export, Model
from loadpath.ifc import kernel
from loadpath.ifc.meshing import mesh
from loadpath.ifc.source import open_source
from redrawing import (
    SHAPES,
    axes,
    block,
    crossing,
    draw,
    line,
    mapped,
    on_grid,
    operator,
    representation,
)

WALL = ((1, 6), (2, 2.3), (0.5, 3.5))
DOOR = ((2, 3), (2, 2.3), (0.5, 2.5))


def bodies(model, *products):
    file = open_source(model.file).file
    found = mesh(file, [file[each.id()] for each in products])
    return [found[each.id()] for each in products]


def wall_of(model, *drawings):
    wall = model.shaped("IfcWall", "Wall", [])
    draw(model, wall, *drawings)
    return wall


def body(model, *drawings):
    return bodies(model, wall_of(model, *drawings))[0]


def box_of(solid):
    return np.array([solid.low, solid.high]).T


@pytest.mark.parametrize(
    "export",
    [
        Export("IFC2X3", "mm", turn_deg=25, origin=(2_683_000.0, 1_247_000.0, 400.0)),
        Export("IFC4", "ft"),
        Export("IFC4X3_ADD2", "m", turn_deg=-110),
    ],
    ids=lambda export: export.schema,
)
def test_every_encoding_of_a_wall_and_of_its_door(export):
    model, dice, walls = Model(export), random.Random(export.schema), {}
    for name in SHAPES:
        for pair in ((name, None), (name, dice.choice(sorted(SHAPES))), ("extrusion", name)):
            walls[pair] = wall = model.box("IfcWall", "Wall", *WALL)
            SHAPES[pair[0]](model, wall, WALL, dice)
            if pair[1]:
                SHAPES[pair[1]](model, model.opening(wall, *DOOR), DOOR, dice)
    cos, sin = math.cos(math.radians(export.turn_deg)), math.sin(math.radians(export.turn_deg))
    turn = np.array([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1)])
    probes = np.array([(2.5, 2.15, 1.5), (4.5, 2.15, 1.5), (2.5, 2.15, 3)]) @ turn.T + export.origin
    for pair, found in zip(walls, bodies(model, *walls.values()), strict=True):
        assert found.problem is None, pair
        local = (found.solid.points - export.origin) @ turn
        assert pytest.approx(np.array(WALL), abs=1e-4) == np.array([local.min(0), local.max(0)]).T
        assert found.solid.volume == pytest.approx(4.5 - 0.6 * bool(pair[1]), abs=1e-4), pair
        assert found.solid.contains(probes).tolist() == [not pair[1], True, True], pair
        assert all(part.solid.is_closed and part.solid.faces_outward for part in found.parts), pair


def test_parts_name_their_items_and_are_cut_one_by_one():
    model = Model()
    shapes = model.shapes
    leaf, plaster = block(shapes, (4, 0.2, 3)), block(shapes, (4, 0.02, 3), (0, 0.2, 0), "brep")
    (inner,) = mapped(shapes, [leaf], operator(shapes, (4, 0, 0), (-1, 0, 0)))
    (outer,) = mapped(shapes, [inner], operator(shapes, (0, 0, 0)))
    swallowed = block(shapes, (0.5, 0.1, 0.5), (1.2, 0.3, 1))
    wall = wall_of(model, [outer, plaster, swallowed])
    model.opening(wall, (1, 2), (-1, 1), (0, 2))
    (found,) = bodies(model, wall)
    assert {part.items: part.solid.volume for part in found.parts} == pytest.approx(
        {(outer.id(), inner.id(), leaf.id()): 10 * 0.2, (plaster.id(),): 10 * 0.02}
    )
    assert found.solid.volume == pytest.approx(2.2) and found.problem is None


def test_copies_that_are_cut_alike_go_to_the_kernel_once(monkeypatch):
    model, jobs, sound = Model(), [], kernel.Kernel._answer
    monkeypatch.setattr(kernel.Kernel, "_answer", lambda *a: jobs.append(a) or sound(*a))
    shapes = model.shapes
    panel, hole = block(shapes, (2, 0.2, 3), kind="clipping"), block(shapes, (1, 1, 1))
    walls = []
    for x in range(5):
        walls.append(wall_of(model, mapped(shapes, [panel], operator(shapes, (3 * x, 0, 0)))))
        opening = model.opening(walls[-1], *DOOR)
        draw(model, opening, mapped(shapes, [hole], operator(shapes, (3 * x + 0.5, -0.5, 1))))
    assert [each.solid.volume for each in bodies(model, *walls)] == pytest.approx([1.0] * 5)
    assert len(jobs) == 2


def test_a_part_that_the_kernel_drops_is_noticed_beside_an_opening():
    model = Model()
    balcony = block(model.shapes, (1, 1, 1), (5, 0, 0))
    balcony.Depth = 0.0
    wall = wall_of(model, [block(model.shapes, (4, 0.2, 3)), balcony])
    model.opening(wall, (1, 2), (-1, 1), (0, 2))
    (found,) = bodies(model, wall)
    assert found.solid.volume == pytest.approx(2) and "its Depth is 0" in found.problem


@pytest.mark.parametrize("scale", [0.5, 1.26])
def test_a_wrong_cut_is_noticed(monkeypatch, scale):
    sound = kernel._decoded
    monkeypatch.setattr(
        kernel, "_decoded", lambda answer: kernel.Answer(sound(answer).triangles * (1, 1, scale))
    )
    model = Model()
    wall = wall_of(model, [block(model.shapes, (4, 0.2, 3))])
    model.opening(wall, (1, 2), (-1, 1), (0, 2))
    assert "lost or added" in bodies(model, wall)[0].problem


def test_an_element_that_its_opening_swallows():
    model = Model()
    wall = model.box("IfcWall", "Wall", *DOOR)
    model.opening(wall, *WALL)
    (found,) = bodies(model, wall)
    assert found.solid is None and "leave nothing" in found.problem


@pytest.mark.parametrize("faces_the_void", [True, False])
@pytest.mark.parametrize("has_opening", [True, False])
@pytest.mark.parametrize("scales", [(1, 1, 1), (2, 1, 0.5)])
def test_a_brep_with_voids(faces_the_void, has_opening, scales):
    model = Model(Export(unit="mm"))
    shapes = model.shapes
    voids = [block(shapes, (1, 1, 1), (x, 1, 1), "brep").Outer for x in (1, 3)]
    for face in (face for void in voids for face in void.CfsFaces):
        face.Bounds[0].Orientation = not faces_the_void
    hollow = model.file.createIfcFacetedBrepWithVoids(
        block(shapes, (5, 3, 3), kind="brep").Outer, voids
    )
    wall = wall_of(model, mapped(shapes, [hollow], operator(shapes, (0, 0, 0), scales=scales)))
    if has_opening:
        model.opening(wall, (0.2, 0.7), (-1, 4), (0.2, 0.4))
    (found,) = bodies(model, wall)
    assert found.solid.volume == pytest.approx(43 - 0.3 * has_opening) and not found.problem
    assert not found.solid.contains(np.array([(1.5, 1.5, 1.5)]) * scales).any()


def test_a_round_hole_that_is_stretched_and_a_mirrored_profile():
    model = Model()
    shapes, file = model.shapes, model.file
    slab, disc = block(shapes, (4, 3, 0.2)), block(shapes, (1, 1, 1))
    slab.SweptArea = file.createIfcMirroredProfileDef("AREA", None, slab.SweptArea)
    disc.SweptArea = file.createIfcCircleProfileDef("AREA", None, None, 1.0)
    wall = wall_of(model, [slab])
    oval = mapped(shapes, [disc], operator(shapes, (-2, 1.5, -0.5), scales=(1.5, 0.5, 1)))
    draw(model, model.opening(wall, *DOOR), oval)
    (found,) = bodies(model, wall)
    assert box_of(found.solid) == pytest.approx(np.array([(-4, 0), (0, 3), (0, 0.2)]))
    assert found.solid.volume == pytest.approx((12 - math.pi * 1.5 * 0.5) * 0.2, rel=0.002)


@pytest.mark.parametrize("y", [(1, 0), (-1, 0)], ids=["mirrored", "turned"])
@pytest.mark.parametrize("scales", [(2, 2), (2, 3)])
@pytest.mark.parametrize("has_opening", [False, True])
def test_a_derived_profile_keeps_its_fillets(y, scales, has_opening):
    model = Model(Export(unit="mm"))
    shapes, file = model.shapes, model.file
    rolled = file.createIfcIShapeProfileDef("AREA", None, None, 100.0, 200.0, 10.0, 10.0, 12.0)
    solid, target = block(shapes, (1, 1, 2)), operator(shapes, (1, 0), (0, 1), y, scales=scales)
    solid.SweptArea = file.createIfcDerivedProfileDef("AREA", None, rolled, target)
    wall = wall_of(model, [solid])
    if has_opening:
        model.opening(wall, (0, 2), (-1, 1), (1, 3))
    (found,) = bodies(model, wall)
    area = (3800 + (4 - math.pi) * 12**2) * 1e-6 * math.prod(scales)
    assert found.solid.volume == pytest.approx(area * (2 - has_opening), rel=0.005)
    assert found.solid.high[:2] == pytest.approx((1 + 0.1 * scales[1], 0.05 * scales[0]))


def test_a_taper_to_a_derived_profile_is_a_frustum():
    model = Model()
    shapes, file = model.shapes, model.file
    disc = file.createIfcCircleProfileDef("AREA", None, None, 1.0)
    end = file.createIfcDerivedProfileDef(
        "AREA", None, disc, operator(shapes, (0, 0), scales=[0.5])
    )
    cone = file.createIfcExtrudedAreaSolidTapered(disc, None, shapes.direction(0, 0, 1), 3.0, end)
    assert body(model, [cone]).solid.volume == pytest.approx(math.pi * 1.75, rel=0.005)


@pytest.mark.parametrize("has_opening", [False, True])
def test_a_facet_without_area_is_no_fault(has_opening):
    model = Model()
    file, solid = model.file, block(model.shapes, (4, 0.2, 3), kind="brep")
    a, b, *_ = solid.Outer.CfsFaces[0].Bounds[0].Bound.Polygon
    sliver = file.createIfcFaceOuterBound(file.createIfcPolyLoop([a, b, b, a]), True)
    solid.Outer.CfsFaces = (*solid.Outer.CfsFaces, file.createIfcFace([sliver]))
    wall = wall_of(model, [solid])
    if has_opening:
        model.opening(wall, (1, 2), (-1, 1), (0, 2))
    (found,) = bodies(model, wall)
    assert found.problem is None and found.solid.volume == pytest.approx(2.4 - 0.4 * has_opening)


def test_a_mapped_operand():
    model = Model(Export(unit="mm"))
    shapes = model.shapes
    target = operator(shapes, (3, -1, 1), (-1, 0, 0), scales=(2, 3, 0.5))
    (hole,) = mapped(shapes, [block(shapes, (1, 1, 1))], target)
    cut = model.file.createIfcBooleanResult("DIFFERENCE", block(shapes, (4, 0.2, 3)), hole)
    assert body(model, [cut]).solid.volume == pytest.approx(0.2 * (12 - 1))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("other", "volume"),
    [
        ([((4, 3, 0.2), (0, 0, 0))], 2.4),
        ([((4, 3, 0.015), (0, 0, 0.2))], 2.58),
        ([((4, 3, 0.2), (0, 0, 0)), ((1, 1, 0.2), (4, 0, 0))], 2.6),
        ([((5, 3, 0.2), (0, 0, 0))], 3.0),
        ([((4, 3, 0.05), (0, 0, 0)), ((4, 3, 0.05), (0, 0, 0.15))], 1.2),
    ],
    ids=["again", "a layer", "again with a balcony", "longer", "in more detail"],
)
def test_a_second_body(other, volume, order):
    model = Model()
    more = [block(model.shapes, *each, "face set") for each in other]
    drawings = [[block(model.shapes, (4, 3, 0.2))], more][::order]
    assert body(model, *drawings).solid.volume == pytest.approx(volume)


def test_what_is_not_for_the_model_is_no_body():
    model = Model()
    shapes, wall = model.shapes, model.box("IfcWall", "Wall", *WALL)
    symbol, spare = (
        representation(shapes, [block(shapes, (1, 1, 1))], name)
        for name in ("Body", "Body-FallBack")
    )
    symbol.ContextOfItems = model.file.createIfcGeometricRepresentationSubContext(
        "Body", "Plan", ParentContext=shapes.context, TargetView="PLAN_VIEW"
    )
    wall.Representation.Representations = [symbol, spare, *wall.Representation.Representations]
    assert bodies(model, wall)[0].solid.volume == pytest.approx(4.5)


def on_radial_grid(model, direction):
    """A circle of 10 m, anticlockwise, and a ray along +y. Both offsets are to the left."""
    shapes, file = model.shapes, model.file
    circle = file.createIfcCircle(
        file.createIfcAxis2Placement2D(shapes.point((0, 0))), 10 * shapes.scale
    )
    trims = ([file.createIfcParameterValue(angle)] for angle in (0.0, 3.0))
    arc = file.createIfcTrimmedCurve(circle, *trims, True, "PARAMETER")
    where = file.createIfcLocalPlacement(None, axes(shapes, (100, 0, 0)))
    location = crossing(model, where, arc, line(shapes, (0, 1), (0, 20)), (5, 3))
    towards = {
        "tangent": None,
        "direction": shapes.direction(0, 2, 1),
        "crossing": file.createIfcVirtualGridIntersection(
            location.IntersectingAxes, shapes.scaled((5, -3))
        ),
    }
    return on_grid(model, location, towards[direction])


@pytest.mark.parametrize(
    ("direction", "x"), [("tangent", (-0.8, -0.6)), ("direction", (0, 1)), ("crossing", (1, 0))]
)
def test_a_radial_grid(direction, x):
    """The offset axes cross at (-3, 4), on a circle of 5 m."""
    model = Model(Export(unit="cm"))
    wall = wall_of(model, [block(model.shapes, (0.2, 0.2, 1), (1.9, -0.1, 0))])
    wall.ObjectPlacement.PlacementRelTo = on_radial_grid(model, direction)
    expected = (97 + 2 * x[0], 4 + 2 * x[1], 0.5)
    assert bodies(model, wall)[0].solid.centre == pytest.approx(expected)


@pytest.mark.parametrize("is_stated", [True, False])
def test_a_place_along_an_alignment(is_stated):
    model = Model(Export("IFC4X3_ADD2", "mm"))
    shapes, file = model.shapes, model.file
    wall = wall_of(model, [block(shapes, (2, 1, 1))])
    start = file.createIfcAxis2Placement2D(shapes.point((5, 0)), shapes.direction(0, 1))
    straight = file.createIfcLine(
        shapes.point((0, 0)), file.createIfcVector(shapes.direction(1, 0), 1)
    )
    lengths = (file.createIfcLengthMeasure(each) for each in (0.0, 50_000.0))
    segment = file.createIfcCurveSegment("DISCONTINUOUS", start, *lengths, straight)
    along = file.createIfcPointByDistanceExpression(
        file.createIfcLengthMeasure(20_000.0),
        BasisCurve=file.createIfcCompositeCurve([segment], False),
    )
    wall.ObjectPlacement = file.createIfcLinearPlacement(
        file.createIfcLocalPlacement(None, axes(shapes, (0, 0, 7))),
        file.createIfcAxis2PlacementLinear(along),
        axes(shapes, (5, 20, 0), (0, 0, 1), (0, 1, 0)) if is_stated else None,
    )
    expected = np.array([(4, 5), (20, 22), (7, 8)])
    assert box_of(bodies(model, wall)[0].solid) == pytest.approx(expected)


def _set(entity, **values):
    for name, value in values.items():
        setattr(entity, name, value)


def _parallel_grid(model, wall, item):
    first, second = (line(model.shapes, (0, y), (9, y)) for y in (0, 1))
    wall.ObjectPlacement = on_grid(model, crossing(model, wall.ObjectPlacement, first, second))


def _lost_operand(model, wall, item):
    other, item.Depth = block(model.shapes, (1, 1, 1)), 0.0
    draw(model, wall, [model.file.createIfcBooleanResult("UNION", other, item)])


FAULTS = {
    "its Depth is 0": _lost_operand,
    "its Depth is -1": lambda model, wall, item: _set(item, Depth=-1.0),
    "its SweptArea is missing": lambda model, wall, item: _set(item, SweptArea=None),
    "extruded in the plane": lambda model, wall, item: _set(
        item, ExtrudedDirection=model.shapes.direction(1, 0, 0)
    ),
    "outline has no area": lambda model, wall, item: _set(
        item.SweptArea, OuterCurve=line(model.shapes, (0, 0), (1, 0), (2, 0), (0, 0))
    ),
    "are parallel or have no length": lambda model, wall, item: _set(
        item, Position=axes(model.shapes, (0, 0, 0), (1, 0, 0), (1, 0, 0))
    ),
    "IfcAxis2Placement3D, are parallel": lambda model, wall, item: _set(
        wall.ObjectPlacement, RelativePlacement=axes(model.shapes, (0, 0, 0), (0, 0, 0))
    ),
    "its RelativePlacement is missing": lambda model, wall, item: _set(
        wall.ObjectPlacement, RelativePlacement=None
    ),
    "the Scale2 of": lambda model, wall, item: draw(
        model,
        wall,
        mapped(model.shapes, [item], operator(model.shapes, (0, 0, 0), scales=(1, 0.0, 1))),
    ),
    "do not cross": _parallel_grid,
    "no solid and no surface": lambda model, wall, item: draw(
        model, wall, [item.SweptArea.OuterCurve]
    ),
}


@pytest.mark.parametrize("has_opening", [False, True])
def test_each_unreadable_body_gives_its_own_cause(has_opening):
    model, walls = Model(), []
    for damage in FAULTS.values():
        item = block(model.shapes, (4, 0.2, 3))
        walls.append(wall_of(model, [item]))
        damage(model, walls[-1], item)
        if has_opening:
            model.opening(walls[-1], (1, 2), (-1, 1), (0, 2))
    for cause, found in zip(FAULTS, bodies(model, *walls), strict=True):
        assert cause in (found.problem or ""), (cause, found)
