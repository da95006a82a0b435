"""Plain bodies agree with the geometry kernel, whose faults cost one element."""

import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from ifcopenshell import geom

import loadpath
from helpers import Room, element
from ifc_model import Export, Model
from loadpath import InputError
from loadpath.children import Child
from loadpath.geometry.solid import Solid
from loadpath.ifc import kernel, limits, parser
from loadpath.ifc.facets import plain_triangles
from loadpath.ifc.meshing import mesh
from loadpath.ifc.reader import read_building
from loadpath.ifc.source import open_source

FAULTY_KERNEL = """
import ctypes
from types import SimpleNamespace
from ifcopenshell import geom
from loadpath import children
from loadpath.ifc import kernel_process, parser

def create_shape(settings, entity, *rest, sound=geom.create_shape):
    body = getattr(entity, "Representation", None)
    name = body and body.Representations[0].Items[0].SweptArea.ProfileName
    if name == "Crash":
        ctypes.string_at(0)
    while name == "Hang":
        pass
    print("a library's chatter", flush=True)
    return sound(settings, entity, *rest)

geom.create_shape = create_shape
# platform
kernel_process.serve(children.parent())
"""


def star(dice, radius):
    """A concave outline, anticlockwise."""
    count = dice.randint(4, 9)
    turns = [(index + dice.uniform(0, 0.5)) * math.tau / count for index in range(count)]
    return [np.multiply((math.cos(t), math.sin(t)), radius * dice.uniform(0.5, 1)) for t in turns]


def tilted(dice, shapes):
    z, x = (shapes.direction(*(dice.uniform(-1, 1) for _ in range(3))) for _ in range(2))
    where = shapes.point([dice.uniform(-9, 9) for _ in range(3)])
    return shapes.file.createIfcAxis2Placement3D(where, z, x)


def outline(dice, shapes, radius):
    file, corners = shapes.file, star(dice, radius)[:: dice.choice((1, -1))]
    if dice.random() < 0.5:
        return file.createIfcPolyline([shapes.point(each) for each in (*corners, corners[0])])
    points = file.createIfcCartesianPointList2D([shapes.scaled(each) for each in corners])
    runs = ((1, 2), (*range(2, len(corners) + 1), 1))
    return file.createIfcIndexedPolyCurve(points, [file.createIfcLineIndex(run) for run in runs])


def extrusion(dice, shapes):
    file, kind = shapes.file, dice.randrange(3)
    if kind == 0:
        where = file.createIfcAxis2Placement2D(shapes.point((1, 2)), shapes.direction(0.6, -0.8))
        profile = file.createIfcRectangleProfileDef("AREA", None, where, *shapes.scaled((0.3, 2)))
    elif kind == 1:
        profile = file.createIfcArbitraryClosedProfileDef("AREA", None, outline(dice, shapes, 3))
    else:
        outer, inner = outline(dice, shapes, 3), outline(dice, shapes, 0.4)
        profile = file.createIfcArbitraryProfileDefWithVoids("AREA", None, outer, [inner])
    along = shapes.direction(dice.choice((0, 0.6)), 0, dice.choice((1, -0.8)))
    depth = dice.uniform(0.1, 3) * shapes.scale
    return file.createIfcExtrudedAreaSolid(profile, tilted(dice, shapes), along, depth)


def tetrahedron(dice, shapes):
    corners = [
        shapes.scaled(p) for p in ((0, 0, 0), (2, 0, 0), (0, 3, 0), (0, 0, dice.random() + 1))
    ]
    points = shapes.file.createIfcCartesianPointList3D(corners)
    faces = ((1, 3, 2), (1, 2, 4), (2, 3, 4), (3, 1, 4))
    return shapes.file.createIfcTriangulatedFaceSet(points, None, True, faces)


def pierced(dice, shapes):
    """A square tube as a face set, whose two ends have a hole."""
    square, file = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]), shapes.file
    hole = dice.uniform(0.2, 0.8)
    corners = [(*xy, z) for z in (0, 2) for size in (1, hole) for xy in size * square]
    faces = [
        file.createIfcIndexedPolygonalFaceWithVoids((4, 3, 2, 1), [(5, 6, 7, 8)]),
        file.createIfcIndexedPolygonalFaceWithVoids((9, 10, 11, 12), [(16, 15, 14, 13)]),
    ]
    for a, b in ((1, 2), (2, 3), (3, 4), (4, 1), (6, 5), (7, 6), (8, 7), (5, 8)):
        faces.append(file.createIfcIndexedPolygonalFace((a, b, b + 8, a + 8)))
    points = file.createIfcCartesianPointList3D([shapes.scaled(each) for each in corners])
    return file.createIfcPolygonalFaceSet(points, True, faces)


def faceted(dice, shapes):
    return shapes.prism(star(dice, 2), 0.5, 2, dice.choice(("brep", "face set")))


def mapped(dice, shapes):
    file, inner = shapes.file, dice.choice((extrusion, extrusion, faceted, mapped))(dice, shapes)
    source = file.createIfcRepresentationMap(tilted(dice, shapes), representation(shapes, inner))
    x, y = shapes.direction(0.6, 0.8, 0), shapes.direction(*dice.choice(((-4, 3, 0), (4, -3, 0))))
    values = x, y, shapes.point((1, 2, 3)), dice.choice((None, 0.5)), shapes.direction(0, 0, 1)
    if dice.random() < 0.5:
        target = file.createIfcCartesianTransformationOperator3D(*values)
    else:
        target = file.createIfcCartesianTransformationOperator3DnonUniform(*values, 2.0, 1.5)
    return file.createIfcMappedItem(source, target)


def representation(shapes, *items):
    return shapes.file.createIfcShapeRepresentation(shapes.context, "Body", "SolidModel", items)


def with_items(model, name, *items):
    product = model.shaped("IfcWall", name, [])
    body = representation(model.shapes, *items)
    product.Representation = model.file.createIfcProductDefinitionShape(None, None, [body])
    return product


def by_the_kernel(product):
    shape = geom.create_shape(geom.settings(), product)
    matrix = np.reshape(shape.transformation.matrix, (4, 4)).T
    points = np.reshape(shape.geometry.verts, (-1, 3)) @ matrix[:3, :3].T + matrix[:3, 3]
    return Solid(points[np.reshape(shape.geometry.faces, (-1, 3))])


def measures(solid, origin):
    centre = solid.areas @ solid.triangles.mean(axis=1) / solid.areas.sum()
    places = np.array([solid.low, solid.high, centre]) - origin
    return [solid.volume, solid.areas.sum(), *places.ravel()]


@pytest.mark.parametrize("unit", ["m", "mm", "ft"])
def test_plain_bodies_agree_with_the_kernel_and_never_call_it(unit, monkeypatch):
    monkeypatch.setattr(kernel, "_child", lambda: pytest.fail("the kernel was called"))
    dice, origin = random.Random(unit), (2_683_000.0, 1_247_000.0, 400.0)
    model = Model(Export(unit=unit, turn_deg=25, origin=origin))
    for make in (extrusion, extrusion, tetrahedron, pierced, faceted, mapped, mapped) * 6:
        product = with_items(model, make.__name__, make(dice, model.shapes))
        product.ObjectPlacement.RelativePlacement = tilted(dice, model.shapes)
    file = open_source(model.file).file
    for id, body in mesh(file, file.by_type("IfcWall")).items():
        expected = measures(by_the_kernel(file[id]), origin)
        assert measures(body.solid, origin) == pytest.approx(expected, abs=1e-5), file[id]
        assert body.solid.is_closed and body.solid.faces_outward


def test_what_is_not_plain_is_left_to_the_kernel():
    shapes, dice = Model().shapes, random.Random(0)
    crossed = shapes.prism([(0, 0), (2, 2), (2, 0), (0, 1)], 0, 1, "extrusion")
    flat = shapes.prism(star(dice, 1), 0, 1e-6, "extrusion")
    leaky, inverted, twisted = (pierced(dice, shapes) for _ in range(3))
    leaky.Faces = leaky.Faces[1:]
    corners = inverted.Coordinates.CoordList
    inverted.Coordinates.CoordList = [(x, y, -z) for x, y, z in corners]
    twisted.Coordinates.CoordList = [(-1.0, -1.0, -0.2), *corners[1:]]
    for item in (crossed, flat, leaky, inverted, twisted):
        assert plain_triangles(item, 1.0) is None, item


def test_a_body_that_loses_one_of_its_parts_is_incomplete(run):
    room = Room()
    body = room.parts["Roof"].Representation.Representations[0]
    balcony = room.model.shapes.prism([(5, 0), (9, 0), (9, 3)], 2.5, 2.8, "extrusion")
    balcony.Depth = 0.0
    body.Items = (*body.Items, balcony)
    roof = element(run(room), "Roof")
    assert roof.status == "incomplete" and "could not be meshed" in roof.reason and roof.box_m


def test_a_part_is_cut_by_the_openings_of_its_whole():
    model = Model()
    whole, part = model.shaped("IfcWall", "Whole", []), model.box("IfcWall", "Part", *[(0, 2)] * 3)
    model.aggregate(whole, [part])
    model.opening(whole, (-1, 3), (0.5, 1.5), (0.5, 1.5))
    file = open_source(model.file).file
    assert mesh(file, [file[part.id()]])[part.id()].solid.volume == pytest.approx(8 - 2)


@pytest.mark.parametrize("body", ["extrusion", "clipping"])
def test_a_project_library_does_not_turn_millimetres_into_metres(run, body):
    room = Room(Export(unit="mm", body=body))
    room.model.root("IfcProjectLibrary", "Library")
    assert np.ravel(element(run(room), "West").box_m) == pytest.approx([-0.3, 0, 0, 0, 7.3, 2.5])


@pytest.fixture
def faulty_kernel(tmp_path, monkeypatch):
    (tmp_path / "faulty_kernel.py").write_text(FAULTY_KERNEL)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(kernel, "_PROGRAM", "faulty_kernel")
    monkeypatch.setattr(kernel, "_session", kernel._Session())
    monkeypatch.setattr(limits, "KERNEL_SECONDS", 3.0)
    yield
    if kernel._session.child:
        kernel._session.child.close()


def named(wall, name):
    """The kernel sees only the item."""
    wall.Name = wall.Representation.Representations[0].Items[0].SweptArea.ProfileName = name
    return wall


def room_with_doors(**names):
    room = Room()
    for wall in ("South", "North", "West", "East"):
        x, y = ((-1, 6), (1, 2)) if wall in ("West", "East") else ((1, 2), (-1, 8))
        room.model.opening(room.parts[wall], x, y, (0, 2))
        named(room.parts[wall], names.get(wall, wall))
    return room


def test_a_crash_or_a_hang_costs_that_element_of_an_open_file(faulty_kernel):
    report = loadpath.check(room_with_doors(South="Crash", West="Hang").model.file)
    assert "the geometry kernel crashed" in element(report, "Crash").reason
    assert "the geometry kernel took over 3 s" in element(report, "Hang").reason
    statuses = {each.name: each.status for each in report.elements}
    assert statuses == dict.fromkeys(("Raft", "Roof", "North", "East"), "pass") | {
        "Crash": "incomplete",
        "Hang": "incomplete",
    }
    assert report.exit_code() == 3


def test_without_what_only_linux_offers(faulty_kernel, tmp_path, monkeypatch):
    """The branches that Windows and macOS take, in the parent and in the child."""
    elsewhere = "kernel_process.sys = parser.sys = children.sys = SimpleNamespace(platform='win32')"
    (tmp_path / "faulty_kernel.py").write_text(FAULTY_KERNEL.replace("# platform", elsewhere))
    monkeypatch.setattr(parser, "sys", SimpleNamespace(platform="win32"))
    report = loadpath.check(room_with_doors(South="Crash").model.file)
    assert [each.name for each in report.elements if each.status != "pass"] == ["Crash"]


def test_a_real_crash_of_the_kernel(run):
    """A clipping of itself overflows the kernel's stack."""
    room = Room(Export(body="clipping"))
    beam = room.model.box("IfcBeam", "Loop", (0, 4.8), (3, 3.3), (2.2, 2.5))
    (clipping,) = beam.Representation.Representations[0].Items
    clipping.FirstOperand = clipping
    report = run(room)
    assert [each.name for each in report.elements if each.status != "pass"] == ["Loop"]
    assert "crashed" in element(report, "Loop").reason


def test_one_child_serves_many_files_and_is_replaced_if_it_dies_idle(run):
    assert run(room_with_doors()).status == "pass"
    child = kernel._session.child
    assert run(room_with_doors()).status == "pass" and kernel._session.child is child
    child.kill()
    assert run(room_with_doors()).status == "pass" and kernel._session.child is not child


def test_several_children_give_the_same_bodies_and_survive_a_crash(faulty_kernel, monkeypatch):
    monkeypatch.setattr(kernel, "_WORTH_SHARING", 0.0)
    started = []
    monkeypatch.setattr(kernel, "Child", lambda name: started.append(Child(name)) or started[-1])
    model = Model()
    for number in range(12):
        wall = model.box("IfcWall", "Wall", (0, 3 + number), (0, 1), (0, 3))
        named(wall, "Crash" if number == 2 else "Wall")
        model.opening(wall, (1, 2), (-1, 2), (0, 2))
    walls = read_building([open_source(model.file)], processes=2).elements
    volumes = [None if wall.problems else round(wall.solid.volume, 6) for wall in walls]
    assert volumes == [None if number == 2 else 3 * (3 + number) - 2 for number in range(12)]
    assert len(started) >= 2 and {c for c in started if c.is_usable} <= {kernel._session.child}


def test_a_kernel_that_does_not_start_stops_the_run(run, faulty_kernel, monkeypatch):
    monkeypatch.setattr(kernel, "_PROGRAM", "no_such_module")
    with pytest.raises(InputError, match="geometry kernel does not start"):
        run(room_with_doors())
