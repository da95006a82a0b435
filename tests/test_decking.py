"""A floor is always loaded, once, and one that spans is never skipped."""

import pytest

from helpers import checks, element, supporters, table
from span_models import (
    AREA,
    EC2,
    LEVEL,
    MESH,
    SPAN,
    WIDTH,
    X,
    Y,
    layer_set,
    on_the_ground,
    slab_on_walls,
    solid,
    unexplained,
    walls,
)

pytestmark = pytest.mark.usefixtures("no_fixes")

SNOW = "[site]\nsnow_kN_m2 = 1.5\n"
DECKS = {
    "boards": ("IfcSlab", 0.03, "Timber", None),
    "flagged false": ("IfcSlab", 0.25, "Default", False),
    "thin concrete": ("IfcSlab", 0.03, "Concrete", None),
    "sandwich panel": ("IfcRoof", 0.08, "Insulation", None),
    "plate": ("IfcPlate", 0.01, "Steel", None),
    "proxy": ("IfcBuildingElementProxy", 0.2, "Concrete", None),
    "covering": ("IfcCovering", 0.03, "Timber", None),
}


@pytest.mark.parametrize("kind", DECKS)
def test_a_deck_on_walls_is_incomplete_and_loads_them(run, kind):
    ifc_class, thickness, material, flag = DECKS[kind]
    model = walls()
    model.box(ifc_class, "Deck", X, Y, (LEVEL, LEVEL + thickness), material, flag)
    report = run(model, EC2.replace("[site]\n", SNOW))
    assert element(report, "Deck").status == "incomplete"
    load = element(report, "West").load_kN
    assert (load["imposed A"], load["snow"]) == pytest.approx((AREA, 0.75 * AREA), rel=0.01)


@pytest.mark.parametrize("kind", DECKS)
def test_a_deck_that_the_project_skips_still_brings_its_loads(run, kind):
    ifc_class, thickness, material, flag = DECKS[kind]
    model = walls()
    model.box(ifc_class, "Deck", X, Y, (LEVEL, LEVEL + thickness), material, flag)
    lines = 'load_bearing = false\ncategory = "E"\nimposed_kN_m2 = 15\nimposed_kN = 8'
    report = run(model, SNOW + table(ifc_class, lines))
    load = element(report, "West").load_kN
    assert (load["imposed E"], load["snow"]) == pytest.approx(
        (7.5 * AREA + 4, 0.75 * AREA), rel=0.01
    )
    assert unexplained(report) == pytest.approx(0, abs=0.01)


def test_a_wall_stands_on_a_layered_deck(run):
    model = walls()
    deck = model.box("IfcSlab", "Deck", X, Y, (LEVEL, LEVEL + 0.6), "")
    layer_set(model, deck, [("Rock wool", 0.5), ("Sheet", 0.04), ("Screed", 0.06)])
    model.box("IfcWall", "Upper", (-0.1, 0.1), Y, (LEVEL + 0.6, 6))
    assert supporters(run(model), "Upper") == {"Deck"}


def test_a_floor_of_several_slabs_is_loaded_once(run):
    model, z = walls(), LEVEL
    model.box("IfcSlab", "Ceiling", (0.1, 4.9), Y, (z - 0.3, z - 0.28), "Plaster")
    for name, thickness in (
        ("Timber", 0.03),
        ("Insulation", 0.05),
        ("Screed", 0.05),
        ("Tiles", 0.01),
    ):
        model.box("IfcSlab", name, X, Y, (z, z + thickness), name)
        z += thickness
    report = run(model, SNOW + table("IfcSlab", "imposed_kN_m2 = 3"))
    assert [each.name for each in report.elements if each.role == "slab"] == ["Timber"]
    assert on_the_ground(report, "imposed") == pytest.approx(3 * AREA)
    assert on_the_ground(report, "snow") == pytest.approx(1.5 * AREA)


@pytest.mark.parametrize(
    ("key", "case", "total"),
    [
        ("imposed_kN_m2 = 7", "imposed", 7 * AREA),
        ("imposed_kN_m2 = 1", "imposed", 2 * AREA),
        ('category = "C"', "imposed", 5 * AREA),
        ("snow_kN_m2 = 3", "snow", 3 * AREA),
        ("finishes_kN_m2 = 4", "finishes", 4 * AREA),
        ("imposed_kN = 9", "imposed", 2 * AREA + 9),
        ("imposed_kN_m = 2", "imposed", 2 * AREA + 2 * (SPAN + 0.2)),
    ],
)
def test_a_load_given_for_a_screed_reaches_the_slab(run, key, case, total):
    model = slab_on_walls()
    model.box("IfcCovering", "Screed", X, Y, (LEVEL + 0.2, LEVEL + 0.25), "Screed")
    assert on_the_ground(run(model, table("IfcCovering", key)), case) == pytest.approx(total)


def test_loads_given_for_a_partition_reach_the_slab(run):
    model = slab_on_walls()
    model.box("IfcWall", "Partition", (1, 4), (1, 1.08), (LEVEL + 0.2, LEVEL + 2.2), "Brick")
    report = run(model, table("Name=Partition", "finishes_kN_m = 2\nfinishes_kN_m2 = 0.5"))
    assert on_the_ground(report, "finishes") == pytest.approx(6 * 0.08 * 18 + 6 + 3)


def planks(width, count, depth=0.2):
    model = walls()
    for index in range(count):
        y = (index * width, (index + 1) * width - 0.005)
        model.box("IfcBeam", f"Plank {index}", X, y, (LEVEL, LEVEL + depth))
    return model


@pytest.mark.parametrize(("width", "count"), [(1.2, 1), (1.2, 2), (0.3, 8)])
def test_planks_typed_as_beams_carry_a_floors_load(run, width, count):
    report = run(planks(width, count), EC2 + table("IfcBeam", 'cover_mm = 25\nbottom = ["3x12"]'))
    line_load = (1.35 * 5 + 1.5 * 2) * (width - 0.005)
    moment = max(each.demand or 0 for each in checks(report, "Plank 0", "beam.bending"))
    assert moment == pytest.approx(line_load * SPAN**2 / 8, rel=0.03)


@pytest.mark.parametrize("topping", ["Concrete", "Screed"])
def test_planks_under_a_topping_are_loaded_once(run, topping):
    model = planks(WIDTH / 3, 3)
    model.box("IfcSlab", "Topping", X, Y, (LEVEL + 0.2, LEVEL + 0.28), topping)
    assert on_the_ground(run(model), "imposed") == pytest.approx(2 * AREA, rel=0.02)


def test_a_beam_alone_is_no_floor(run):
    assert on_the_ground(run(planks(0.3, 1, depth=0.5)), "imposed") == 0


def test_a_skipped_stair_brings_its_imposed_load(run):
    model = slab_on_walls()
    model.box(
        "IfcStairFlight", "Steps", (1, 2), (1, 2), (LEVEL + 0.2, LEVEL + 0.9), "Timber", False
    )
    report = run(model, table("IfcStairFlight", "imposed_kN_m2 = 5"))
    assert on_the_ground(report, "imposed") == pytest.approx(2 * AREA + 3)


def test_boards_on_joists_that_are_proxies_are_incomplete_and_load_the_walls(run):
    model = walls()
    for y in range(6):
        box = X, (0.2 + y / 2, 0.3 + y / 2), (LEVEL, LEVEL + 0.25)
        model.box("IfcBuildingElementProxy", "Joist", *box, "Timber")
    model.box("IfcSlab", "Boards", X, Y, (LEVEL + 0.25, LEVEL + 0.28), "Timber")
    report = run(model)
    assert element(report, "Boards").status == "incomplete"
    assert element(report, "West").load_kN["imposed A"] == pytest.approx(AREA, rel=0.01)
    assert run(model, table("IfcBuildingElementProxy", "load_bearing = true")).status == "pass"


@pytest.mark.parametrize(("beyond", "status"), [(0.2, "skipped"), (1.2, "incomplete")])
def test_a_screed_that_runs_on_past_its_slab(run, beyond, status):
    model = slab_on_walls()
    model.box("IfcSlab", "Screed", X, (0, WIDTH + beyond), (LEVEL + 0.2, LEVEL + 0.25), "Screed")
    report = run(model)
    assert element(report, "Screed").status == status
    assert on_the_ground(report, "imposed") == pytest.approx(2 * 5.2 * (WIDTH + beyond), rel=0.01)


@pytest.mark.parametrize("ifc_class", ["IfcPlate", "IfcSlab"])
def test_the_gaps_of_a_grating_are_floor(run, ifc_class):
    model = walls()
    bars = [solid(model, X, (n / 20, n / 20 + 0.005), (LEVEL, 3.03)) for n in range(61)]
    model.associate(model.shaped(ifc_class, "Grating", bars), model.material("Steel"))
    assert on_the_ground(run(model), "imposed") == pytest.approx(2 * AREA, rel=0.01)


def test_a_rooflight_takes_snow_and_no_imposed_load(run):
    model = slab_on_walls()
    model.opening(model.file.by_type("IfcSlab")[0], (2, 4), (0.5, 2.5), (LEVEL, 3.2))
    model.box("IfcWindow", "Rooflight", (1.9, 4.1), (0.4, 2.6), (3.2, 3.25), "Glass")
    report = run(model, SNOW)
    assert on_the_ground(report, "snow") == pytest.approx(1.5 * AREA, rel=0.04)
    assert on_the_ground(report, "imposed") == pytest.approx(2 * (AREA - 4))


def test_a_roof_of_plates_is_only_their_parent(run):
    model = walls()
    panes = [model.box("IfcPlate", "Pane", X, (y, y + 1), (LEVEL, 3.02), "Glass") for y in range(3)]
    model.aggregate(model.shaped("IfcRoof", "Roof", []), panes)
    report = run(model, SNOW)
    assert (report.status, element(report, "Roof").status) == ("pass", "skipped")
    assert on_the_ground(report, "snow") == pytest.approx(1.5 * AREA)


def test_a_ramp_in_one_piece_is_checked(run):
    model = walls()
    model.box("IfcRamp", "Ramp", X, Y, (LEVEL, LEVEL + 0.1))
    report = run(model, EC2 + table("IfcRamp", MESH.replace("12/150", "8/200")))
    moment = max(each.demand or 0 for each in checks(report, "Ramp", "bending"))
    assert moment == pytest.approx((1.35 * 2.5 + 3) * SPAN**2 / 8, rel=0.02)
    assert element(report, "Ramp").status == "fail"


def test_a_base_slab_a_storey_up_spans(run):
    model = walls()
    model.box("IfcSlab", "Slab", X, Y, (LEVEL, LEVEL + 0.2), PredefinedType="BASESLAB")
    report = run(model)
    assert not element(report, "Slab").on_ground
    assert element(report, "West").load_kN["imposed A"] == pytest.approx(AREA)
    buried = run(
        model, EC2.replace("[site]", "[site]\nground_level_m = 3") + table("IfcSlab", MESH)
    )
    assert {each.status for each in checks(buried, "Slab", "bending")} == {"incomplete"}
