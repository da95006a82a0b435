"""`model.opening` fails where a member is really weakened, and lets no hole that matters pass."""

import pytest

from helpers import about, checks, element, failures, table
from ifc_model import Export, Model

pytestmark = pytest.mark.usefixtures("no_fixes")

TURNED = Export("IFC2X3", "mm", turn_deg=27.0)
NTC = 'rules = ["ntc2018"]\n[materials]\nrebar = "B450C"\nexposure_class = "XC1"\n'


def verdict(report, name):
    return next((each.status for each in checks(report, name, "opening")), "pass")


def notes(report):
    return [note.rule for note in report.notes if note.rule]


def beam_on_walls(export=None):
    """300 x 600 mm over 6 m."""
    model = Model(export)
    for x in (0, 6):
        model.box("IfcWall", f"Wall {x}", about(x, 0.3), (-1, 1), (0, 3))
    return model, model.box("IfcBeam", "Beam", (-0.15, 6.15), about(0, 0.3), (3, 3.6))


@pytest.mark.parametrize("export", [None, TURNED])
@pytest.mark.parametrize(
    ("holes", "status"),
    [
        ([((3, 3.15), (-1, 1), about(3.3, 0.15))], "pass"),
        ([((3, 3.16), (-1, 1), about(3.3, 0.16))], "incomplete"),
        ([((3, 3.3), (-1, 1), about(3.3, 0.3))], "incomplete"),
        ([((3, 3.31), (-1, 1), about(3.3, 0.31))], "fail"),
        ([((2, 4), (-1, 1), about(3.3, 0.1))], "incomplete"),
        ([((2, 4), (-1, 1), about(3.3, 0.25))], "fail"),
        ([((3, 3.1), (-1, 1), about(z, 0.12)) for z in (3.16, 3.3, 3.44)], "fail"),
        ([(about(x, 0.15), (-1, 1), about(3.3, 0.15)) for x in (3, 3.2, 3.4)], "incomplete"),
        ([((3, 3.1), (-1, 1), (2.9, 3.1))], "incomplete"),
        ([((3, 3.1), (-1, 1), (2.9, 3.15))], "fail"),
        ([((3, 3.1), about(0, 0.1), (2, 4))], "fail"),
    ],
)
def test_a_hole_in_a_beam_by_its_size_and_place(run, holes, status, export):
    model, beam = beam_on_walls(export)
    for hole in holes:
        model.opening(beam, *hole)
    report = run(model)
    assert verdict(report, "Beam") == status
    assert notes(report) == ["model.slight-opening"] * (status == "pass")


def test_a_small_hole_still_stops_a_concrete_beams_pass_in_shear(run):
    bars = 'cover_mm = 30\nbottom = ["4x20"]\ntop = ["2x12"]\nlinks = "8/150"'
    found = []
    for has_a_hole in (False, True):
        model, beam = beam_on_walls()
        if has_a_hole:
            model.opening(beam, (0.6, 0.7), (-1, 1), about(3.3, 0.1))
        found.append(
            {
                c.status
                for c in checks(run(model, NTC + table("IfcBeam", bars)), "Beam", "beam.shear")
            }
        )
    assert found[0] == {"pass"} and "incomplete" in found[1]


@pytest.mark.parametrize(
    ("x", "size", "status"),
    [
        (3, 0.03, "pass"),
        (3, 0.05, "incomplete"),
        (3, 0.08, "incomplete"),
        (0.4, 0.08, "incomplete"),
    ],
)
def test_a_small_hole_in_a_steel_web_is_left_to_the_steel_checks(run, x, size, status):
    model = Model()
    for end in (0, 6):
        model.box("IfcWall", f"Wall {end}", about(end, 0.3), (-1, 1), (0, 3))
    file = model.file
    profile = file.createIfcIShapeProfileDef("AREA", "IPE400", None, 0.18, 0.4, 0.0086, 0.0135)
    axes = file.createIfcAxis2Placement3D(
        model.shapes.point((-0.15, 0, 3.2)),
        model.shapes.direction(1, 0, 0),
        model.shapes.direction(0, 1, 0),
    )
    body = file.createIfcExtrudedAreaSolid(profile, axes, model.shapes.direction(0, 0, 1), 6.3)
    beam = model.shaped("IfcBeam", "Beam", [body])
    model.associate(beam, model.material("Steel S355"))
    model.opening(beam, about(x, size), (-1, 1), about(3.2, size))
    report = run(model, NTC + table("IfcBeam", "imposed_kN_m = 10\nlaterally_restrained = true"))
    assert verdict(report, "Beam") == "pass"
    assert {each.status for each in checks(report, "Beam", "beam.shear")} == {status}


def facade(export=None):
    model = Model(export)
    wall = model.box("IfcWall", "Facade", (0, 8), (0, 0.2), (0, 3))
    return model, wall, model.box("IfcColumn", "Column", about(4, 0.3), (0, 0.2), (0, 3))


@pytest.mark.parametrize("export", [None, TURNED])
@pytest.mark.parametrize(
    ("x", "z", "status"),
    [
        ((0.5, 7.5), (1, 2.4), "pass"),
        ((0.5, 7.5), (2, 2.4), "pass"),
        ((0.5, 4.0), (1, 2.4), "pass"),
        (about(4, 1.25), (1, 2.4), "pass"),
        (about(4, 1.1), (1, 2.4), "fail"),
        (about(4, 0.5), (2, 2.4), "fail"),
        (about(4, 0.1), (2, 2.1), "fail"),
    ],
)
def test_an_uncut_column_may_stand_in_a_window_but_not_in_a_duct(run, x, z, status, export):
    model, wall, _ = facade(export)
    model.opening(wall, x, (-1, 1), z)
    report = run(model)
    assert verdict(report, "Column") == status
    assert notes(report) == ["model.slight-opening"] * (status == "pass")


def test_a_column_that_the_window_band_cuts_too(run):
    model, wall, column = facade()
    for each in (wall, column):
        model.opening(each, (0.5, 7.5), (-1, 1), (1, 2.4))
    assert element(run(model), "Column").status == "fail"


@pytest.mark.parametrize(
    ("width", "status"), [(0.014, "pass"), (0.05, "incomplete"), (0.07, "fail")]
)
def test_a_chase_across_a_column(run, width, status):
    model, _, column = facade()
    model.opening(column, (3.8, 3.85 + width), (-1, 1), (1, 1.2))
    assert verdict(run(model), "Column") == status


def test_a_wall_that_a_band_parts_spans_between_its_columns(run):
    model, wall, _ = facade()
    for x in (0.15, 7.85):
        model.box("IfcColumn", f"Corner {x}", about(x, 0.3), (0, 0.2), (0, 3))
    model.opening(wall, (-1, 9), (-1, 1), (1, 2.2))
    report = run(model)
    assert not failures(report) and verdict(report, "Facade") == "incomplete"


@pytest.mark.parametrize(("has_a_column", "status"), [(False, "incomplete"), (True, "pass")])
def test_a_hole_in_the_slab_over_a_beam_is_a_pipes_or_a_columns(run, has_a_column, status):
    model, _ = beam_on_walls()
    slab = model.box("IfcSlab", "Slab", (-0.15, 6.15), (-1, 1), (3.4, 3.6))
    model.opening(slab, about(3, 0.15), about(0, 0.15), (3.4, 3.6))
    if has_a_column:
        model.box("IfcColumn", "Column", about(3, 0.15), about(0, 0.15), (0, 6))
    assert verdict(run(model), "Beam") == status
