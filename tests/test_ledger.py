"""Every body weighs: it is carried, or it is listed as left out."""

import json
import random

import numpy as np
import pytest

from helpers import element, one, table
from ifc_model import Export
from loadpath import InputError
from loadpath.geometry.solid import Solid
from span_models import (
    AREA,
    LEVEL,
    REINFORCED,
    SPAN,
    WIDTH,
    X,
    Y,
    bending,
    layer_set,
    on_the_ground,
    slab_on_walls,
    solid,
    unexplained,
    walls,
)

pytestmark = pytest.mark.usefixtures("no_fixes")

TOP = LEVEL + 0.2
BARE = 25 * (AREA * 0.2 + 2 * 0.2 * WIDTH * LEVEL)
PROXY = "IfcBuildingElementProxy"
CLASSES = """
    IfcBuildingElementProxy IfcBuildingElementPart IfcPlate IfcCurtainWall IfcCovering IfcRailing
    IfcChimney IfcShadingDevice IfcDoor IfcWindow IfcFurniture IfcTank IfcPipeSegment IfcMember
    IfcDiscreteAccessory IfcMechanicalFastener IfcGeographicElement IfcCivilElement IfcWall IfcSlab
    IfcTendonAnchor
""".split()  # noqa: SIM905
UNIT_WEIGHTS = {"Concrete": 25, "Brick": 18, "Timber": 5, "Gravel": 20, "Granite": 26}


def permanent(report):
    return on_the_ground(report, "self weight") + on_the_ground(report, "finishes")


@pytest.mark.parametrize("ifc_class", CLASSES)
def test_a_random_body_adds_its_weight_to_the_ledger_and_the_reactions(run, ifc_class):
    dice = random.Random(ifc_class)
    model = slab_on_walls(Export(unit=dice.choice(("m", "mm")), turn_deg=dice.uniform(0, 360)))
    x, y, (a, b, c) = (
        dice.uniform(0.5, 3),
        dice.uniform(0, 1.5),
        (dice.uniform(0.4, 1.2) for _ in "abc"),
    )
    places = [((x, x + a), (y, y + b), (TOP, TOP + c))]
    if ifc_class not in ("IfcWall", "IfcSlab", "IfcMember"):
        places.append(((x, x + a), (y, y + b), (LEVEL - c, LEVEL)))
        places.append(((-0.3, -0.1), (y, y + b), (1, 1 + c)))
    box, material = dice.choice(places), dice.choice(sorted(UNIT_WEIGHTS))
    model.box(ifc_class, "Body", *box, material)
    weight = UNIT_WEIGHTS[material]
    for low, high in box:
        weight *= high - low
    report = run(model)
    assert report.ledger.left_out == ()
    found = report.ledger.modelled_kN, report.ledger.carried_kN, permanent(report)
    assert found == pytest.approx((BARE + weight,) * 3, rel=1e-4)


def test_a_block_at_mid_span_bends_the_slab_as_a_patch_load_does(run):
    model = slab_on_walls()
    model.box(PROXY, "Block", (1.5, 3.5), Y, (TOP, TOP + 1))
    moment = (1.35 * 5 + 3) * SPAN**2 / 8 + 1.35 * 50 * (SPAN / 4 - 2 / 8)
    check = bending(run(model, REINFORCED))
    assert (check.status, check.demand) == ("fail", pytest.approx(moment, rel=0.03))


def test_what_stands_on_fill_and_on_other_bodies_reaches_the_slab(run):
    model = slab_on_walls()
    model.box("IfcSlab", "Fill", X, Y, (TOP, TOP + 0.8), "Gravel")
    model.box(PROXY, "Plinth", (2, 3), (1, 2), (TOP + 0.8, TOP + 1.8))
    model.box(PROXY, "Statue", (2.3, 2.7), (1.3, 1.7), (TOP + 1.8, TOP + 3.8), "Granite")
    load = element(run(model), "Slab").load_kN
    assert load["finishes"] == pytest.approx(16 * AREA + 25 + 0.32 * 26)
    assert load["imposed A"] == pytest.approx(2 * AREA)


def test_a_ceiling_hangs_from_the_slab_and_brings_no_imposed_load(run):
    model = slab_on_walls()
    model.box("IfcCovering", "Ceiling", (0.1, 4.9), Y, (LEVEL - 0.72, LEVEL - 0.7), "Plaster")
    report = run(model)
    assert element(report, "Slab").load_kN["finishes"] == pytest.approx(4.8 * 3 * 0.02 * 20)
    assert on_the_ground(report, "imposed") == pytest.approx(2 * AREA)


def test_panes_reach_the_slab_through_their_frame(run):
    model = slab_on_walls()
    model.box("IfcRailing", "Post", (1, 1.05), (1, 1.05), (TOP, TOP + 2), "Steel")
    model.box("IfcPlate", "Pane", (1.05, 1.65), (1, 1.02), (TOP + 1, TOP + 2), "Glass")
    weight = 0.005 * 78.5 + 0.012 * 25
    assert element(run(model), "Slab").load_kN["finishes"] == pytest.approx(weight, abs=1e-3)


def test_what_stands_beside_the_building_is_listed_and_stops_nothing(run):
    model = slab_on_walls()
    fence = model.box("IfcRailing", "Fence", (-6, -0.1), (1, 1.1), (0, 1), "Timber")
    model.box("IfcGeographicElement", "Terrain", (-9, 9), (-9, 9), (-2, 0), "Soil")
    report = run(model, REINFORCED)
    assert element(report, "West").status == "pass"
    ledger = json.loads(report.to_json())["ledger"]
    assert ledger["carried_kN"] == pytest.approx(BARE)
    assert ledger["left_out"][1] == {
        "guid": fence.GlobalId,
        "name": "Fence",
        "ifc_class": "IfcRailing",
        "weight_kN": pytest.approx(5.9 * 0.1 * 5),
        "reason": "it stands on the ground",
    }
    assert unexplained(report) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(("side", "status"), [(0.1, "pass"), (1.0, "incomplete")])
def test_a_floating_body_stops_the_pass_of_what_is_under_it_if_it_could_matter(run, side, status):
    model = slab_on_walls()
    model.box(PROXY, "Floating", (2, 2 + side), (1, 1 + side), (TOP + 1, TOP + 1 + side))
    report = run(model, REINFORCED)
    assert [each.reason for each in report.ledger.left_out] == ["nothing carries it"]
    assert {bending(report).status, element(report, "West").status} == {status}
    assert element(run(model), "Slab").status == status
    assert run(model, REINFORCED + table(PROXY, "weight_kN = 0")).status == "pass"


@pytest.mark.parametrize("gap", [0.0, 0.04, 0.45, 0.55, 2.0])
def test_no_gap_under_a_heavy_block_gives_a_pass(run, gap):
    model = slab_on_walls()
    model.box(PROXY, "Block", (1.5, 3.5), Y, (TOP + gap, TOP + gap + 1))
    assert bending(run(model, REINFORCED)).status == ("fail" if gap < 0.5 else "incomplete")


@pytest.mark.parametrize("reach", [1.5, 5.0])
def test_a_body_that_juts_out_from_a_wall_stops_its_pass(run, reach):
    model = slab_on_walls()
    model.box(PROXY, "Balcony", (-0.1 - reach, -0.1), (0.5, 2.5), (2, 2.2))
    report = run(model, REINFORCED)
    assert one(report, "West", "weight").status == "incomplete"
    assert unexplained(report) == pytest.approx(0, abs=0.01)


def test_a_failure_that_rests_on_a_guessed_weight_asks_for_it(run):
    model = slab_on_walls()
    model.box(PROXY, "Machine", (1.5, 3.5), Y, (TOP, TOP + 1), "")
    check = bending(run(model, REINFORCED))
    assert check.status == "incomplete"
    assert "unit_weight_kN_m3" in " ".join(check.missing)
    for lines, status in (("weight_kN = 10", "pass"), ("unit_weight_kN_m3 = 25", "fail")):
        assert bending(run(model, REINFORCED + table(PROXY, lines))).status == status


def test_steel_equipment_is_an_envelope(run):
    model = slab_on_walls()
    model.box("IfcDuctSegment", "Duct", (1, 4), (1, 1.5), (LEVEL - 0.8, LEVEL - 0.3), "Steel")
    assert element(run(model), "Slab").load_kN["finishes"] == pytest.approx(0.75 * 10)


@pytest.mark.parametrize("as_layer", [True, False])
@pytest.mark.parametrize(("screed", "counted"), [(0.05, 1.5), (0.15, 3.0)])
def test_the_heavier_of_given_and_modelled_finishes_counts(run, as_layer, screed, counted):
    model = walls() if as_layer else slab_on_walls()
    if as_layer:
        slab = model.box("IfcSlab", "Slab", X, Y, (LEVEL, TOP + screed), "")
        layer_set(model, slab, [("Concrete", 0.2), ("Screed", screed)])
    else:
        model.box("IfcSlab", "Screed", X, Y, (TOP, TOP + screed), "Screed")
    report = run(model, table("IfcSlab", "finishes_kN_m2 = 1.5"))
    assert element(report, "Slab").load_kN["finishes"] == pytest.approx(counted * AREA)
    assert any("finishes_kN_m2" in note.message for note in report.notes) == (counted > 1.5)
    assert report.ledger.carried_kN == pytest.approx(BARE + 20 * screed * AREA)


def test_the_weight_given_for_an_assembly_is_shared_by_its_parts(run):
    model = slab_on_walls()
    parts = [model.box("IfcPlate", "Pane", (x, x + 1), (1, 1.1), (TOP, TOP + 2)) for x in (1, 2)]
    model.aggregate(model.shaped("IfcCurtainWall", "Screen", []), parts)
    report = run(model, table("IfcCurtainWall", "weight_kN = 3"))
    assert element(report, "Slab").load_kN["finishes"] == pytest.approx(3)


def test_a_layer_that_is_a_part_can_be_selected(run):
    model = walls()
    parts = [
        model.box("IfcBuildingElementPart", name, X, Y, z, name)
        for name, z in (("Concrete", (LEVEL, TOP)), ("Screed", (TOP, TOP + 0.1)))
    ]
    model.aggregate(model.shaped("IfcSlab", "Slab", []), parts)
    lines = "unit_weight_kN_m3 = 12\nimposed_kN_m2 = 4"
    load = element(run(model, table("IfcBuildingElementPart, Name=Screed", lines)), "Slab").load_kN
    assert load == pytest.approx(
        {"self weight": 5 * AREA, "finishes": 1.2 * AREA, "imposed A": 4 * AREA}
    )


@pytest.mark.parametrize("lines", ["load_bearing = true", 'role = "column"'])
def test_the_project_file_makes_a_proxy_a_member(run, lines):
    model = slab_on_walls()
    model.box(PROXY, "Prop", (2.4, 2.7), (1.4, 1.7), (0, LEVEL))
    prop = element(run(model, table(PROXY, lines)), "Prop")
    assert (prop.role, prop.status) == ("column", "pass")
    assert prop.load_kN["imposed A"] > 0


def test_a_table_for_every_element_leaves_doors_what_they_are(run):
    model = slab_on_walls()
    model.box("IfcDoor", "Door", (1, 2), (1, 1.04), (TOP, TOP + 2), "Timber")
    report = run(model, table("IfcElement", 'load_bearing = true\nconcrete = "C25/30"'))
    assert len(report.elements) == 3
    assert element(report, "Slab").load_kN["finishes"] == pytest.approx(0.08 * 5)


def test_a_member_without_a_path_is_left_out_with_what_it_carries(run):
    model = slab_on_walls()
    model.box("IfcSlab", "Loose", (8, 10), (0, 2), (LEVEL, TOP))
    model.box(PROXY, "Crate", (8, 9), (0, 1), (TOP, TOP + 1), "Timber")
    report = run(model)
    assert {e.name: e.weight_kN for e in report.ledger.left_out} == {"Loose": 20, "Crate": 5}
    assert report.ledger.carried_kN == pytest.approx(BARE)


def test_a_body_that_cannot_be_read_is_asked_for(run):
    model = slab_on_walls()
    block = model.box(PROXY, "Block", (2, 3), (1, 2), (TOP, TOP + 1))
    block.Representation.Representations[0].Items[0].Depth = 1e12
    report = run(model)
    assert (report.status, report.ledger.left_out[0].name) == ("incomplete", "Block")


def test_a_selector_that_matches_no_body_is_an_error(run):
    with pytest.raises(InputError, match="matches no"):
        run(slab_on_walls(), table(PROXY, "weight_kN = 1"))


def test_an_intricate_mesh_whose_faces_point_both_ways_has_a_cylinders_volume():
    turn = np.linspace(0, 2 * np.pi, 101)
    low, high = (np.column_stack([np.cos(turn), np.sin(turn), 0 * turn + z]) for z in (0, 2))
    faces = [(low[:-1], low[1:], high[1:]), (low[:-1], high[:-1], high[1:])]
    faces += [(rim[:-1], rim[1:], rim[1:] * (0, 0, 1)) for rim in (low, high)]
    mesh = Solid(np.concatenate([np.stack(each, axis=1) for each in faces]))
    assert not mesh.is_closed
    assert mesh.rough_volume == pytest.approx(2 * np.pi, rel=0.01)


def two_storeys():
    model = slab_on_walls()
    model.box("IfcSlab", "Ground", X, Y, (-0.2, 0))
    return model


def test_solids_of_one_element_weigh_on_their_own_storeys(run):
    model = two_storeys()
    items = [solid(model, (2, 3), (1, 2), z) for z in ((0, 0.5), (TOP, TOP + 1))]
    model.associate(model.shaped(PROXY, "Plinths", items), model.material("Concrete"))
    report = run(model)
    found = [element(report, name).load_kN["finishes"] for name in ("Slab", "Ground")]
    assert found == pytest.approx([25, 37.5])


def test_a_machine_on_rods_hangs_from_the_slab_above(run):
    model = two_storeys()
    model.box(PROXY, "Machine", (2, 3), (1, 2), (0.4, 1.4))
    for x in (2, 2.98):
        model.box(PROXY, "Rod", (x, x + 0.02), (1.49, 1.51), (1.4, LEVEL), "Steel")
    report = run(model)
    assert element(report, "Slab").load_kN["finishes"] == pytest.approx(25, rel=0.01)
    assert element(report, "Ground").status == "incomplete"


def test_the_solid_body_of_a_site_weighs_only_on_what_is_under_it(run):
    model = two_storeys()
    items = [solid(model, (-5, 9), (-5, 9), z) for z in ((-0.4, 0.05), (TOP, TOP + 0.5))]
    (site,) = model.file.by_type("IfcSite")
    shapes = [model.shapes.representation(items)]
    site.Representation = model.file.createIfcProductDefinitionShape(None, None, shapes)
    model.associate(site, model.material("Earth"))
    report = run(model)
    assert element(report, "Slab").load_kN["finishes"] == pytest.approx(10 * AREA, rel=0.06)
    assert on_the_ground(report, "finishes") == pytest.approx(10 * AREA, rel=0.06)
    assert (report.ledger.left_out, unexplained(report)) == ((), pytest.approx(0, abs=0.01))


def test_a_body_that_is_only_a_bounding_box_is_asked_for(run):
    model = slab_on_walls()
    (shape,) = model.box(PROXY, "Block", (2, 3), (1, 2), (TOP, 4)).Representation.Representations
    shape.RepresentationIdentifier, shape.RepresentationType = "Box", "BoundingBox"
    shape.Items = [model.file.createIfcBoundingBox(model.shapes.point((2, 1, TOP)), 1.0, 1.0, 1.0)]
    assert run(model).status == "incomplete"
    assert run(model, table(PROXY, "weight_kN = 0")).status == "pass"


def test_solids_that_overlap_weigh_once(run):
    model = walls()
    items = [solid(model, x, Y, (LEVEL, TOP)) for x in ((-0.1, 4), (1, 5.1), (2, 3))]
    model.associate(model.shaped("IfcSlab", "Slab", items), model.material("Concrete"))
    assert run(model).ledger.carried_kN == pytest.approx(BARE, rel=1e-3)


def test_a_wall_that_hovers_in_one_trades_file_stops_the_pass_of_the_slab_under_it(run):
    model = slab_on_walls()
    model.box("IfcWall", "Upper", (2.4, 2.6), Y, (TOP + 0.2, 6))
    assert bending(run(model, REINFORCED + "[supports]\npartial = true")).status == "incomplete"
