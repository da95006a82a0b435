"""What a run proposes is written into the project file, and put to a second run."""

import json
import re
import tomllib

import pytest

from helpers import checked, checks, cli, element, failures, one, table
from ifc_model import Model
from loadpath.report.suggestions import suggested_lines

GRADES = 'rules = ["ec2"]\n[materials]\nconcrete = "C30/37"\nrebar = "B500B"\n'
SOIL = "[site]\nbearing_resistance_kN_m2 = 500\n"


def with_suggestions(project, report):
    return project + re.sub(r"(?m)^# ", "", suggested_lines(report).decode())


def slab_on_walls(**options):
    model = Model(**options)
    for x in (0, 5):
        model.box("IfcWall", "Wall", (x - 0.1, x + 0.1), (0, 4), (0, 3), "Brick")
    model.box("IfcSlab", "Slab", (-0.1, 5.1), (0, 4), (3, 3.2))
    return model


def test_a_fix_that_cannot_cure_everything_is_one_and_says_what_is_left(tmp_path):
    model = Model()
    for x in (0, 6):
        model.box("IfcColumn", "Column", (x - 0.15, x + 0.15), (-0.15, 0.15), (0, 3))
    model.box("IfcBeam", "Beam", (-0.15, 12), (-0.15, 0.15), (3, 3.5))
    project = GRADES + table(
        "IfcColumn", 'joints = "hinged"\nlongitudinal = "4x16"\nlinks = "8/150"'
    )
    project += table(
        "IfcBeam", 'bottom = ["3x16"]\ntop = ["2x12"]\nlinks = "8/200"\nfinishes_kN_m = 10'
    )
    before = checked(tmp_path, model, project)
    messages = [c.fix.message for c in before.checks if c.fix and c.fix.verified]
    assert messages and all(m.startswith("It still fails ec2.beam.deflection ") for m in messages)
    assert len(tomllib.loads(suggested_lines(before).decode())["elements"]) == 1
    after = checked(tmp_path, model, with_suggestions(project, before))
    assert failures(after) == {("Beam", "ec2.beam.deflection")}


def test_a_slabs_fix_also_cures_its_sag(tmp_path):
    lines = 'finishes_kN_m2 = 2\nimposed_kN_m2 = 3\nbottom = ["x 12/250", "y 10/250"]\ntop = []'
    project = GRADES + table("IfcSlab", lines)
    before = checked(tmp_path, slab_on_walls(), project)
    assert one(before, "Slab", "deflection").status == "fail"
    after = checked(tmp_path, slab_on_walls(), with_suggestions(project, before))
    assert element(after, "Slab").status == "pass"


def test_a_fix_heeds_the_cover_and_the_punching(tmp_path):
    model = Model()
    model.box("IfcFooting", "Pad", (-1.3, 1.3), (-1.3, 1.3), (-0.5, 0))
    model.box("IfcColumn", "Column", (-0.15, 0.15), (-0.15, 0.15), (0, 3))
    load = "finishes_kN = 1803\nbuckling_length_m = 0.8\n"
    project = GRADES + SOIL
    project += table("IfcColumn", load + 'cover_mm = 25\nlongitudinal = "4x16"\nlinks = "8/250"')
    project += table("IfcFooting", 'cover_mm = 50\nbottom = ["x 12/250", "y 12/250"]')
    before = checked(tmp_path, model, project)
    assert "still fails ec2.footing.punching" in one(before, "Pad", "bending").fix.message
    after = checked(tmp_path, model, with_suggestions(project, before))
    assert failures(after) == {("Pad", "ec2.footing.punching")}


def retaining_wall():
    model = Model()
    model.box("IfcFooting", "Strip", (-1.6, 1.6), (0, 4), (-0.4, 0))
    model.box("IfcWall", "It", (-0.125, 0.125), (0, 4), (0, 3))
    soil = "ground_level_m = 3\nsoil_weight_kN_m3 = 20\nfriction_angle_deg = 30\n"
    wall = table("IfcWall", 'exposure = "buried"\ncover_mm = 40')
    return model, GRADES + SOIL + soil + "surcharge_kN_m2 = 10\n" + wall


def slender_wall():
    model = Model()
    model.box("IfcWall", "It", (-0.08, 0.08), (0, 4), (0, 4))
    model.box("IfcWall", "Other", (3.9, 4.1), (0, 4), (0, 4), "Brick")
    model.box("IfcSlab", "Slab", (-0.08, 4.1), (0, 4), (4, 4.2))
    return model, GRADES + table("IfcWall, Name=It", 'finishes_kN_m = 600\njoints = "hinged"')


def slab_along_y():
    model = Model()
    for y in (0, 4):
        model.box("IfcWall", "Wall", (0, 5), (y - 0.1, y + 0.1), (0, 3), "Brick")
    model.box("IfcSlab", "It", (0, 5), (-0.1, 4.1), (3, 3.25))
    return model, GRADES + table("IfcSlab", "finishes_kN_m2 = 12")


@pytest.mark.parametrize(
    ("case", "first"), [(retaining_wall, "v"), (slender_wall, "v"), (slab_along_y, "y")]
)
def test_proposed_bars_pass_as_they_are_listed(tmp_path, case, first):
    model, project = case()
    message = checks(checked(tmp_path, model, project), "It", "feasible")[0].message
    faces = {"top": []} if case is slab_along_y else {}
    for face, bars in re.findall(r"(\w+) bars ((?:[xyvh] \d+/\d+(?:, )?)+)", message):
        faces[face] = re.findall(r"\w \d+/\d+", bars)
    assert faces.get("outer", faces.get("bottom"))[0][0] == first and "each face" not in message
    lines = "\n".join(f"{face} = {json.dumps(bars)}" for face, bars in faces.items())
    after = checked(tmp_path, model, project + table("IfcElement, Name=It", lines))
    assert element(after, "It").status == "pass"


def test_grades_and_snow_are_named_along_with_the_bars(tmp_path):
    (tmp_path / "m.toml").write_text('rules = ["ntc2018"]')
    path = slab_on_walls(material="Concrete").write(tmp_path / "m.ifc")
    summary = cli("check", path, "--out", tmp_path / "out", "--jobs", 1).output
    assert all(words in summary for words in ("concrete grade", "steel's grade", "Snow: none"))
    suggested = (tmp_path / "out" / "suggested.toml").read_text()
    assert all(line in suggested for line in ("# concrete = ", '# rebar = "B450C"', "# bottom = "))
