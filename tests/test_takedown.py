"""The load takedown, against tributary areas and levers worked by hand."""

import random

import pytest

from helpers import PROJECT, Room, element, one, table
from ifc_model import Export, Model


def reactions(report, name, case):
    names = {each.guid: each.name for each in report.elements}
    return {
        names.get(s.element): s.reaction_kN.get(case, 0) for s in element(report, name).supports
    }


def test_a_slab_drains_to_its_walls_at_45_degrees(run):
    found = reactions(run(Room(), PROJECT), "Roof", "imposed A")
    triangle, trapezoid = 4.8**2 / 4 + 5.4 * 0.3, (2 * 7.3 - 4.8) * 4.8 / 4 + 7.3 * 0.3
    expected = {"South": triangle, "North": triangle, "West": trapezoid, "East": trapezoid}
    assert found == pytest.approx({name: 2 * area for name, area in expected.items()}, rel=0.03)


def test_a_beam_shares_a_point_load_by_levers(run):
    model = Model()
    for x in (0, 6.2):
        model.box("IfcColumn", f"At {x}", (x, x + 0.2), (0, 0.2), (0, 3))
    model.box("IfcBeam", "Beam", (0, 6.4), (0, 0.2), (3, 3.5))
    model.box("IfcColumn", "Post", (2.1, 2.3), (0, 0.2), (3.5, 13.5))
    found = reactions(run(model), "Beam", "self weight")
    assert found == pytest.approx({"At 0": 8 + 10 * 2 / 3, "At 6.2": 8 + 10 / 3}, rel=1e-3)


def test_the_takedown_loads_the_shelters_raft(run):
    """Spread as in section 3.6.2 of the ITC 2017 examples: all but the raft, over the plan."""
    room = Room()
    for name in ("West", "East"):
        room.model.box("IfcWall", f"{name} upstairs", *room.boxes[name][:2], (2.8, 5.3))
    room.model.box("IfcSlab", "Roof upstairs", *room.boxes["Roof"][:2], (5.3, 5.5))
    project = PROJECT.replace("building_load_kN_m2 = 40", "")
    check = one(run(room, project), "Raft", "bending")
    walls = 25 * 2.5 * 0.3 * (2 * 5.4 + 4 * 7.3) / (5.4 * 7.9)
    assert check.values["g_k_kN_m2"] == pytest.approx(walls + 7.5 + 5 + 2 * (1.6 + 0.6), rel=1e-3)
    assert any("takedown" in text for text in check.assumptions)


def test_partitions_and_modelled_floors_are_load(run):
    room = Room()
    room.model.box("IfcSlab", "Screed", (0, 4), (0, 5), (2.8, 2.88), "Estrich")
    room.model.box("IfcWall", "Partition", (0, 4), (2, 2.08), (2.88, 4.88), "Brick")
    partition = 4 * 0.08 * 2 * 18
    assert element(run(room), "Roof").load_kN["finishes"] == pytest.approx(32 + partition)
    given = run(room, table("IfcSlab, Name=Roof", "finishes_kN_m2 = 1.0"))
    assert element(given, "Roof").load_kN["finishes"] == pytest.approx(
        32 + (5.4 * 7.9 - 20) + partition
    )


@pytest.mark.parametrize("seed", range(5))
def test_reactions_sum_to_the_load(run, seed):
    dice = random.Random(seed)
    model, volume, floors = Model(Export(turn_deg=dice.uniform(0, 360))), 0.0, dice.randint(1, 4)

    def add(ifc_class, x, y, z):
        nonlocal volume
        volume += (x[1] - x[0]) * (y[1] - y[0]) * (z[1] - z[0])
        model.box(ifc_class, ifc_class, x, y, z)

    for z in range(0, 3 * floors, 3):
        add("IfcSlab", (0, 12), (0, 8), (z + 2.75, z + 3))
        x = dice.uniform(0, 3)
        add("IfcWall", (x, x + 0.2), (0, dice.uniform(3, 8)), (z, z + 2.75))
        x = dice.uniform(6, 11)
        add("IfcBeam", (x, x + 0.3), (0, 8), (z + 2.3, z + 2.75))
        for y in (dice.uniform(0, 2), dice.uniform(5, 7.5)):
            add("IfcColumn", (x, x + 0.3), (y, y + 0.3), (z, z + 2.3))
    report = run(model, table("IfcSlab", 'category = "B"\nimposed_kN_m2 = 3\nfinishes_kN_m2 = 2'))
    expected = {
        "self weight": 25 * volume,
        "finishes": 2 * 96 * floors,
        "imposed B": 3 * 96 * floors,
    }
    assert {case.case: case.on_ground_kN for case in report.takedown} == pytest.approx(
        expected, rel=1e-5
    )
    for each in report.elements:
        for case, load in each.load_kN.items():
            assert sum(s.reaction_kN.get(case, 0) for s in each.supports) == pytest.approx(
                load, abs=0.01
            )


@pytest.mark.parametrize(
    ("keys", "case", "load"),
    [
        ("", "imposed A", 2.0),
        ("imposed_kN_m2 = 5", "imposed A", 5.0),
        ("[site]\nsnow_kN_m2 = 4", "snow", 4.0),
        ("snow_kN_m2 = 1\n[site]\nsnow_kN_m2 = 4", "snow", 1.0),
    ],
)
def test_boards_bring_a_floors_load_to_their_joists(run, keys, case, load):
    model = Model()
    for x in (0, 4):
        model.box("IfcWall", f"Wall {x}", (x, x + 0.2), (0, 2.1), (0, 3))
    for y in range(5):
        model.box("IfcBeam", f"Joist {y}", (0, 4.2), (y / 2, y / 2 + 0.1), (3, 3.25))
    model.box("IfcSlab", "Boards", (0, 4.2), (0, 2.1), (3.25, 3.275), "Timber")
    report = run(model, table("IfcSlab", keys))
    found = sum(reactions(report, "Joist 2", case).values())
    assert found == pytest.approx(load * 0.5 * 4.2, rel=0.01)
