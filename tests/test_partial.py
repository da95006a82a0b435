"""A file that is one trade's part of a building."""

import pytest

from helpers import about, checks, element, failures, one, supporters, table
from ifc_model import Export, Model
from loadpath.errors import InputError

pytestmark = pytest.mark.usefixtures("no_fixes")

PARTIAL = "[supports]\npartial = true\n"
EC2 = 'rules = ["ec2"]\n[materials]\nrebar = "B500B"\nexposure_class = "XC1"\n'
LINES = (0, 4, 9)


def walls(model, storeys=3):
    for level in range(storeys):
        for x in LINES:
            z = (3 * level, 3 * level + 2.8)
            model.box("IfcWall", f"Wall {level} {x}", about(x, 0.2), (0, 5 - x / 9), z)
    return model


def floors(model, storeys=3):
    for level in range(storeys):
        model.box("IfcSlab", f"Slab {level}", (-0.1, 9.1), (0, 5), (3 * level + 2.8, 3 * level + 3))
    return model


def unpassed(report):
    return [each for each in report.checks if each.status != "pass"]


@pytest.mark.parametrize("model", [walls(Model()), floors(Model(), 4)])
def test_one_trades_part_gets_one_finding(run, model):
    report = run(model)
    (finding,) = unpassed(report)
    assert report.exit_code() == 3 and "supports.partial" in finding.message
    assert [each.project_lines for each in report.missing_inputs] == [
        ("[supports]", "partial = true")
    ]
    highest = max(report.elements, key=lambda each: each.box_m[0][2])
    assert highest.status == "incomplete" and "no path" in highest.reason


@pytest.mark.parametrize("count", [1, 4, 12])
def test_a_whole_building_fails_however_many_members_float(run, count):
    model = floors(walls(Model()))
    for index in range(count):
        model.box("IfcBeam", f"Adrift {index}", (1, 3), about(0.3 + index * 0.4, 0.2), (4.5, 4.8))
    assert len(failures(run(model))) == count


def test_a_bare_frame_fails_for_one_loose_beam_or_for_columns_over_their_pads(run):
    model = walls(Model(), 1)
    model.box("IfcBeam", "Adrift", (1, 3), (1, 1.2), (2, 2.4))
    assert failures(run(model)) == {("Adrift", "model.load-path")}
    model = Model()
    for x in LINES:
        model.box("IfcFooting", f"Pad {x}", about(x, 1), about(0, 1), (-0.5, 0))
        model.box("IfcColumn", f"Column {x}", about(x, 0.3), about(0, 0.3), (0.1, 3))
    assert len(failures(run(model))) == 3


def test_partial_grounds_what_has_no_path_by_assumption(run):
    report = run(walls(Model()), PARTIAL)
    assert report.exit_code() == 0 and not element(report, "Wall 2 4").on_ground
    assert "supports.partial" in one(report, "Wall 2 4", "load-path").assumptions[0]
    (weight,) = report.takedown
    volume = 3 * 2.8 * 0.2 * sum(5 - x / 9 for x in LINES)
    assert (weight.on_ground_kN, weight.without_path_kN) == pytest.approx(
        (25 * volume, 0), abs=0.01
    )


def test_no_design_verdict_rests_on_a_support_in_other_files(run):
    model = Model()
    model.box("IfcSlab", "Lowest floor", (20, 25), (0, 5), (-0.2, 0))
    for x in (0, 5, 10):
        model.box("IfcColumn", f"Column {x}", about(x, 0.3), about(0, 0.3), (3, 6))
    model.box("IfcBeam", "Between", (-0.15, 5.15), about(0, 0.3), (6, 6.5))
    model.box("IfcBeam", "Half held", (9.85, 18), about(0, 0.3), (6, 6.5))
    model.box("IfcBeam", "Adrift", (0, 5), about(3, 0.3), (6, 6.5))
    bars = table("IfcBeam", 'cover_mm = 30\nbottom = ["3x16"]\ntop = ["2x12"]\nlinks = "8/150"')
    report = run(model, EC2 + PARTIAL + bars)
    assert not failures(report)
    assert {each.status for each in checks(report, "Between", "beam.bending")} == {"pass"}
    for name in ("Lowest floor", "Column 0", "Half held", "Adrift"):
        guid = element(report, name).guid
        design = [c for c in report.checks if c.element == guid and c.rule.startswith("ec2")]
        assert "incomplete" in {each.status for each in design}
        assert not [c for c in design if c.status == "pass" and (c.unit or "").startswith("kN")]


def test_the_trades_together_are_one_building(run, tmp_path):
    parts = walls(Model()), floors(Model(Export("IFC2X3", "mm")))
    report = run([part.write(tmp_path / f"{index}.ifc") for index, part in enumerate(parts)])
    assert report.exit_code() == 0 and supporters(report, "Wall 2 4") == {"Slab 1"}


def test_a_trade_drawn_from_another_origin_is_asked_to_move(run, tmp_path):
    def piers(model, levels):
        for index, (x, y) in enumerate(
            [(0.2, 0.3), (2.9, 0.7), (7.1, 1.9), (1.3, 3.7), (5.2, 4.4)]
        ):
            for z in levels:
                size = 0.7 + 0.13 * index
                model.box("IfcWall", f"Pier {index} {z}", (x, x + size), (y, y + 0.2), (z, z + 2.8))
        return model

    building = piers(floors(Model()), (0, 3, 6)).write(tmp_path / "building.ifc")
    trade = piers(Model(Export(unit="mm", origin=(20.5, -3.25, 0), id_salt="m")), (3, 6))
    files = [building, trade.write(tmp_path / "masonry 'A'.ifc")]
    (wanted,) = run(files).missing_inputs
    assert wanted.project_lines[1] == "shift_m = [-20.500, 3.250, 0]"
    moved = run(files, "\n".join(wanted.project_lines))
    assert {rule for _, rule in failures(moved)} == {"model.duplicate"}
    with pytest.raises(InputError, match="not exactly one of"):
        run(files[:1], "\n".join(wanted.project_lines))


def test_schependomlaans_three_files_are_one_building(shared, run):
    trades = sorted(shared.glob("more-models/*schependomlaan*"))
    shifts = "".join(f'[files."{each.name}"]\nshift_m = [-8.436, -10.476, 0]\n' for each in trades)
    report = run([*shared.glob("models/*schependomlaan*"), *trades], shifts)
    assert len(report.inputs) == 3
    assert {c.status for c in report.checks if c.rule == "model.load-path"} == {"pass"}


def test_schependomlaans_masonry(shared, run):
    path = shared / "more-models" / "archicad18-ifc2x3-schependomlaan-masonry.ifczip"
    (finding,) = unpassed(run(path))
    assert "supports.partial" in finding.message and run(path, PARTIAL).exit_code() == 0
