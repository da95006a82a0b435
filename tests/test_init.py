"""`loadpath init`: what it asks for, and that `check` accepts it as it is and switched on."""

import re
import tomllib

import pytest

import loadpath
from helpers import Room, cli, element
from ifc_model import Export, Model
from loadpath.project.schema import Project

ODD = [
    'a "b", c # d',
    "back\\slash\\",
    "two\nlines = 1",
    "it's /.*[(+",
    "Стена\u00a0墙",
    "'''\"\"\"",
]


def house(export=None, material="Concrete"):
    """6 x 6 m: a slab on the ground, a floor and a flat roof, all of one type."""
    model = Model(export, material=material)
    parts = {}
    for name, z in (("Ground", 0), ("Floor", 3), ("Top", 6)):
        parts[name] = model.box("IfcSlab", name, (0, 6), (0, 6), (z - 0.2, z))
    for z in (0, 3):
        for x in (0, 5.8):
            name = f"Wall {x:g} {z}"
            parts[name] = model.box("IfcWall", name, (x, x + 0.2), (0, 6), (z, z + 2.8))
    return model, parts


def started(folder, model, *options):
    path = model.write(folder / "m.ifc")
    result = cli("init", path, *options)
    assert result.exit_code == 0, result.output
    return (folder / "m.toml").read_text(encoding="utf-8")


def traced(folder, text=None):
    if text is not None:
        (folder / "m.toml").write_text(text, encoding="utf-8")
    return loadpath.check(folder / "m.ifc", rules="model")


def switched_on(text):
    return re.sub(r"(?m)^# ", "", text)


def imposed(report, name):
    return {case[-1] for case in element(report, name).load_kN if case.startswith("imposed")}


@pytest.mark.parametrize("export", [None, Export("IFC2X3", "mm", "brep", turn_deg=30)])
def test_only_the_roof_is_in_category_h_and_nothing_else_is_switched_on(tmp_path, export):
    text = started(tmp_path, house(export)[0])
    given = tomllib.loads(text)
    assert (given["rules"], given["materials"], given["site"]) == (["ec2"], {}, {})
    assert [set(t) for t in given["elements"] if len(t) > 1] == [{"select", "category"}]
    assert "No pack was named" in text and "# snow_kN_m2" in text and "# concrete = " in text
    report = traced(tmp_path)
    assert imposed(report, "Top") == {"H"} and "A" in imposed(report, "Floor")


def with_a_door(model):
    model.box("IfcDoor", "Door", (2, 3), (0, 0.05), (6, 8))


def with_a_railing(model):
    model.box("IfcRailing", "Railing", (0, 6), (0, 0.05), (6, 7))


def half_covered(model):
    for x in (0, 2.8):
        model.box("IfcWall", "Upper", (x, x + 0.2), (0, 6), (6, 8.8))
    model.box("IfcSlab", "Upper roof", (0, 3), (0, 6), (8.8, 9))


def under_an_unfinished_storey(model):
    model.box("IfcColumn", "Upper", (0, 0.3), (0, 0.3), (6, 9))


@pytest.mark.parametrize(
    "change", [with_a_door, with_a_railing, half_covered, under_an_unfinished_storey]
)
def test_a_slab_that_may_be_walked_on_is_no_roof(tmp_path, change):
    model, _ = house()
    change(model)
    assert "Terraces" in started(tmp_path, model)
    assert "A" in imposed(traced(tmp_path), "Top")


def test_a_balcony_a_patio_and_a_landing_are_no_roofs(tmp_path):
    model, _ = house()
    model.box("IfcSlab", "Balcony", (6, 7.5), (0, 3), (2.8, 3))
    model.box("IfcSlab", "Patio", (-4, -1), (0, 3), (-0.2, 0))
    model.box("IfcSlab", "Landing", (6, 7.5), (4, 6), (1.3, 1.5), PredefinedType="LANDING")
    text = started(tmp_path, model)
    assert "'Landing'" in text.partition("Stairs and landings")[2]
    report = traced(tmp_path)
    assert [imposed(report, name) for name in ("Balcony", "Patio", "Landing")] == [{"A"}] * 3


def test_what_lies_on_a_roof_does_not_make_it_a_floor(tmp_path):
    model, _ = house()
    model.box("IfcSlab", "Insulation", (0, 6), (0, 6), (6, 6.2), "Mineral wool")
    started(tmp_path, model)
    assert imposed(traced(tmp_path), "Top") == {"H"}


def untidy():
    model, _ = house(material="MAT-07")
    model.box("IfcColumn", "Bare", (3, 3.3), (3, 3.3), (0, 2.8), "")
    model.box("IfcWall", "Flagged", (1.5, 1.74), (0, 4), (0, 2.8), "Brick", load_bearing=False)
    model.box("IfcBuildingElementProxy", "Tank", (3, 4), (3, 4), (3, 4), "")
    return model


def test_it_asks_for_what_the_model_lacks_and_each_line_can_be_switched_on(tmp_path):
    text = started(tmp_path, untidy())
    assert re.search(r'# "MAT-07" = .*4 walls, 3 slabs', text)
    for title, name in (("no material", "Bare"), ("Skipped", "Flagged"), ("weight -", "Tank")):
        assert f"'{name}'" in text.partition(title)[2].partition("[[elements]]")[0]
    lines = text.split("\n")
    for at in (at for at, line in enumerate(lines) if line.startswith("# ")):
        one = "\n".join([*lines[:at], lines[at][2:], *lines[at + 1 :]])
        assert tomllib.loads(one) != tomllib.loads(text)
        Project.model_validate(tomllib.loads(one))
    assert element(traced(tmp_path), "Flagged").status == "skipped"
    report = traced(tmp_path, switched_on(text))
    assert element(report, "Flagged").role == "wall"
    assert element(report, "Floor").material == element(report, "Bare").material == "concrete"


@pytest.mark.parametrize("name", ODD)
def test_names_stay_text(tmp_path, name):
    model, parts = house(material=name)
    model.file.by_type("IfcBuildingStorey")[0].Name = name
    parts["Top"].Name = parts["Top"].ObjectType = name
    text = switched_on(started(tmp_path, model))
    assert len(tomllib.loads(text)["materials"]["names"]) == 1
    report = traced(tmp_path, text)
    assert {each.material for each in report.elements} == {"concrete"}
    roofs = [
        each for each in report.elements if "imposed H" in each.load_kN and each.role == "slab"
    ]
    assert [e.guid for e in roofs if "imposed A" not in e.load_kN] == [parts["Top"].GlobalId]


def test_global_ids_stand_in_on_short_lines(tmp_path):
    model = Model()
    for x in range(0, 40, 4):
        for z in (0, 3, 6):
            model.box("IfcSlab", "Slab", (x, x + 3), (0, 3), (z - 0.2, z))
        for z in (0, 3):
            model.box("IfcWall", "Wall", (x + 1.4, x + 1.6), (0, 3), (z, z + 2.8))
    text = started(tmp_path, model)
    assert max(map(len, text.splitlines())) <= 110
    slabs = [each for each in traced(tmp_path).elements if each.role == "slab"]
    only_h = [e.box_m[1][2] for e in slabs if "imposed A" not in e.load_kN]
    assert only_h == [6] * 10


@pytest.mark.parametrize("is_named_alike", [False, True])
def test_a_repeated_global_id_never_gives_a_floor_the_roofs_load(tmp_path, is_named_alike):
    model, parts = house()
    twin = model.box("IfcSlab", "Canopy", (10, 13), (0, 3), (5.8, 6))
    model.box("IfcWall", "Prop", (11.4, 11.6), (0, 3), (-0.2, 5.8))
    twin.GlobalId = "not an id"
    parts["Top"].GlobalId = parts["Floor"].GlobalId
    if is_named_alike:
        parts["Top"].Name = "Floor"
    text = started(tmp_path, model)
    assert ("No selector singles out" in text) == is_named_alike
    report = traced(tmp_path)
    (floor,) = (each for each in report.elements if each.step_id == parts["Floor"].id())
    assert "imposed A" in floor.load_kN and imposed(report, "Canopy") == {"H"}


def test_a_shelter_gets_its_pack_and_its_soil_and_no_roof_load(tmp_path):
    text = started(tmp_path, Room(x=3, y=4))
    assert tomllib.loads(text)["rules"] == ["itc2017"]
    assert "# soil_type" in text and 'category = "H"' not in text


def test_one_trades_part_is_asked_about_and_not_assumed(tmp_path):
    model = Model(material="S235")
    for z in (3, 6, 9):
        for y in range(3):
            model.box("IfcBeam", "Beam", (0, 5), (2 * y, 2 * y + 0.2), (z, z + 0.3))
    text = started(tmp_path, model)
    assert tomllib.loads(text)["supports"] == {} and "# partial = true" in text


def test_a_packs_path_counts_from_the_project_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pack = 'name = "own"\nextends = "model"\n[parameters.k_m]\ndescription = "A length"\n'
    (tmp_path / "own.toml").write_text(pack)
    house()[0].write(tmp_path / "m.ifc")
    result = cli("init", "m.ifc", "--rules", "own.toml", "--out", "new/p.toml")
    assert "loadpath check m.ifc --project new" in result.output
    project = tmp_path / "new" / "p.toml"
    project.write_text(switched_on(project.read_text()))
    assert tomllib.loads(project.read_text())["parameters"] == {"own": {"k_m": 1.0}}
    assert [pack.name for pack in loadpath.check("m.ifc", project).packs] == ["own"]


def test_it_never_overwrites_and_leaves_nothing_after_an_error(tmp_path):
    model = house()[0].write(tmp_path / "m.ifc")
    (tmp_path / "bad.ifc").write_text("no IFC")
    (tmp_path / "mine.toml").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for arguments, cause in (
        ((model, "--out", tmp_path / "mine.toml"), "never overwritten"),
        ((model, "--out", model), "never overwritten"),
        ((model, "--out", tmp_path / "mine.toml" / "p.toml"), "cannot be written"),
        ((model, "--rules", "ec3"), "'ec3' is neither"),
        ((tmp_path / "bad.ifc",), "bad.ifc"),
        ((tmp_path / "absent.ifc",), "absent.ifc"),
    ):
        result = cli("init", *arguments)
        assert result.exit_code == 2 and cause in result.output
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_empty_model_gets_a_file_too(tmp_path):
    assert tomllib.loads(started(tmp_path, Model()))["rules"] == ["ec2"]


def test_a_trades_file_with_another_origin_is_offered_its_shift(tmp_path):
    def piers(model, levels):
        for x, y in ((0.2, 0.3), (2.9, 0.7), (7.1, 1.9), (1.3, 3.7), (5.2, 4.4)):
            for z in levels:
                model.box("IfcWall", "Pier", (x, x + 0.7 + y / 9), (y, y + 0.2), (z, z + 2.8))
        return model

    building = piers(Model(), (0, 3, 6))
    for z in (3, 6, 9):
        building.box("IfcSlab", "Slab", (0, 9), (0, 5), (z - 0.2, z))
    trade = piers(Model(Export(origin=(20.5, -3.25, 0), id_salt="m")), (3, 6))
    other = trade.write(tmp_path / "masonry 'A'.ifc")
    text = switched_on(started(tmp_path, building, other))
    assert tomllib.loads(text)["files"] == {other.name: {"shift_m": [-20.5, 3.25, 0]}}
    (tmp_path / "m.toml").write_text(text, encoding="utf-8")
    assert not loadpath.check([tmp_path / "m.ifc", other], rules="model").missing_inputs
