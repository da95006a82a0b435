"""Only the structural layer resists, however the layers are written."""

import random
from itertools import accumulate, pairwise

import pytest

from helpers import PROJECT, Room, checked, element, one
from ifc_model import CONCRETE, Export
from span_models import (
    AREA,
    LEVEL,
    REINFORCED,
    SPAN,
    X,
    Y,
    bending,
    layer_set,
    slab_on_walls,
    solid,
    unexplained,
    walls,
)

pytestmark = pytest.mark.usefixtures("no_fixes")

LAYERS = [(CONCRETE, 0.16), ("Insulation", 0.08), ("Screed", 0.06)]
LEVELS = list(pairwise(accumulate((t for _, t in LAYERS), initial=LEVEL)))
WHOLE = (LEVEL, LEVELS[-1][1])


def one_body(model, z=WHOLE):
    return model.box("IfcSlab", "Slab", X, Y, z, "")


def stacked(model):
    items = [solid(model, X, Y, z) for z in LEVELS]
    return model.shaped("IfcSlab", "Slab", items), items


def aspects(model, slab, items, names):
    for item, name in zip(items, names, strict=True):
        shape = model.shapes.representation([item])
        model.file.createIfcShapeAspect([shape], name, None, True, slab.Representation)


def constituents(model, slab, fractions=(None,) * 3):
    parts = [
        model.file.createIfcMaterialConstituent(f"Layer {n}", None, model.material(name), share)
        for n, ((name, _), share) in enumerate(zip(LAYERS, fractions, strict=True))
    ]
    model.associate(slab, model.file.createIfcMaterialConstituentSet("Floor", None, parts))


def listed(model, slab):
    materials = [model.material(name) for name, _ in reversed(LAYERS)]
    model.associate(slab, model.file.createIfcMaterialList(materials))


def as_a_layer_set(model):
    layer_set(model, one_body(model), LAYERS)


def top_down_without_a_usage(model):
    layer_set(model, one_body(model), LAYERS[::-1], axis=None)


def drawn_without_its_finishes(model):
    layer_set(model, one_body(model, LEVELS[0]), LAYERS)


def drawn_without_its_screed(model):
    layer_set(model, one_body(model, (LEVEL, LEVELS[1][1])), LAYERS)


def a_solid_for_each_layer(model):
    layer_set(model, stacked(model)[0], LAYERS)


def constituents_with_aspects(model):
    slab, items = stacked(model)
    constituents(model, slab)
    aspects(model, slab, items, [f"Layer {n}" for n in range(3)])


def constituents_with_fractions(model):
    constituents(model, one_body(model), [t / 0.3 for _, t in LAYERS])


def constituents_with_widths(model):
    file, slab = model.file, one_body(model)
    constituents(model, slab)
    widths = [
        file.createIfcQuantityLength("Width", None, None, t * model.shapes.scale) for _, t in LAYERS
    ]
    layers = [
        file.createIfcPhysicalComplexQuantity(f"Layer {n}", None, [width], "layer")
        for n, width in enumerate(widths)
    ]
    quantities = model.root("IfcElementQuantity", "Qto_SlabBaseQuantities", Quantities=layers)
    model.root(
        "IfcRelDefinesByProperties",
        "q",
        RelatedObjects=[slab],
        RelatingPropertyDefinition=quantities,
    )


def a_list_with_aspects(model):
    slab, items = stacked(model)
    listed(model, slab)
    aspects(model, slab, items, [name for name, _ in LAYERS])


def a_list_with_styles(model):
    slab, items = stacked(model)
    listed(model, slab)
    for item, (name, _) in zip(items, LAYERS, strict=True):
        shading = model.file.createIfcSurfaceStyleShading(
            model.file.createIfcColourRgb(None, 1, 1, 1)
        )
        style = model.file.createIfcSurfaceStyle(name, "BOTH", [shading])
        model.file.createIfcStyledItem(item, [style])


def parts(model):
    return [
        model.box("IfcBuildingElementPart", name, X, Y, z, name)
        for (name, _), z in zip(LAYERS, LEVELS, strict=True)
    ]


def a_part_for_each_layer(model):
    model.aggregate(model.shaped("IfcSlab", "Slab", []), parts(model))


def a_body_and_its_parts(model):
    model.aggregate(one_body(model), parts(model))


def a_slab_and_coverings(model):
    for (name, _), z in zip(LAYERS, LEVELS, strict=True):
        model.box(
            *(("IfcSlab", "Slab") if name == CONCRETE else ("IfcCovering", name)), X, Y, z, name
        )


def two_stacked_solids_of_concrete(model):
    items = [solid(model, X, Y, z) for z in ((LEVEL, LEVEL + 0.12), (LEVEL + 0.12, LEVELS[0][1]))]
    model.associate(model.shaped("IfcSlab", "Slab", items), model.material(CONCRETE))
    for (name, _), z in zip(LAYERS[1:], LEVELS[1:], strict=True):
        model.box("IfcSlab", name, X, Y, z, name)


ENCODINGS = [
    as_a_layer_set,
    top_down_without_a_usage,
    drawn_without_its_finishes,
    drawn_without_its_screed,
    a_solid_for_each_layer,
    constituents_with_aspects,
    constituents_with_fractions,
    constituents_with_widths,
    a_list_with_aspects,
    a_list_with_styles,
    a_part_for_each_layer,
    a_body_and_its_parts,
    a_slab_and_coverings,
    two_stacked_solids_of_concrete,
]
FINISHES = 0.08 * 0.5 + 0.06 * 20


def utilisations(report):
    names, found = {each.guid: each.name for each in report.elements}, {}
    for check in (each for each in report.checks if each.utilisation):
        key = names[check.element], check.rule
        found[key] = max(found.get(key, 0), check.utilisation)
    return found


@pytest.fixture(scope="module")
def typed_in(tmp_path_factory, no_fixes):
    project = REINFORCED + f"finishes_kN_m2 = {FINISHES}"
    return checked(tmp_path_factory.mktemp("plain"), slab_on_walls(thickness=0.16), project)


def test_the_plain_slab_has_the_moment_of_a_simple_span(typed_in):
    load = 1.35 * (0.16 * 25 + FINISHES) + 1.5 * 2
    assert bending(typed_in).demand == pytest.approx(load * SPAN**2 / 8, rel=0.02)


@pytest.mark.parametrize("draw", ENCODINGS)
def test_every_encoding_gives_the_same_utilisations(run, typed_in, draw):
    dice = random.Random(draw.__name__)
    export = Export(
        unit=dice.choice(("m", "mm", "ft")),
        body=dice.choice(("extrusion", "brep", "face set")),
        turn_deg=dice.uniform(-40, 40),
    )
    model = walls(export)
    draw(model)
    report = run(model, REINFORCED)
    assert element(report, "Slab").thickness_mm == pytest.approx(160, abs=0.2)
    assert element(report, "Slab").status == element(typed_in, "Slab").status
    assert utilisations(report) == pytest.approx(utilisations(typed_in), rel=0.02)
    weight = 2 * 0.2 * 3 * 3 * 25 + AREA * (4 + FINISHES)
    assert report.ledger.modelled_kN == pytest.approx(weight, rel=1e-3)
    assert report.ledger.carried_kN == pytest.approx(weight, rel=1e-3)


def names_without_places(model):
    listed(model, one_body(model))


def solids_without_names(model):
    constituents(model, stacked(model)[0])


def a_thicker_body(model):
    layer_set(model, one_body(model, (LEVEL, LEVEL + 0.35)), LAYERS)


def a_thinner_body(model):
    layer_set(model, one_body(model, (LEVEL, LEVEL + 0.2)), LAYERS)


def fractions_that_leave_a_rest(model):
    constituents(model, one_body(model), [0.5, 0.1, 0.1])


def layers_of_unknown_materials(model):
    layer_set(model, one_body(model), [("M1", 0.16), ("M2", 0.14)])


@pytest.mark.parametrize(
    "draw",
    [
        names_without_places,
        solids_without_names,
        a_thicker_body,
        a_thinner_body,
        fractions_that_leave_a_rest,
        layers_of_unknown_materials,
    ],
)
def test_a_structural_layer_that_cannot_be_told_is_asked_for(run, draw):
    model = walls()
    draw(model)
    project = REINFORCED + 'concrete = "C30/37"\n'
    report = run(model, project)
    assert bending(report).status == "incomplete"
    assert "structural_thickness_mm" in " ".join(bending(report).missing)
    settled = run(model, project + "structural_thickness_mm = 160")
    assert (element(settled, "Slab").thickness_mm, bending(settled).status) == (160, "pass")
    assert unexplained(settled) == pytest.approx(0, abs=0.01)


def test_the_layer_that_the_file_calls_load_bearing_resists(run):
    model = walls()
    layers = [(CONCRETE, 0.12, "LoadBearing"), ("Concrete", 0.18)]
    layer_set(model, one_body(model), layers)
    assert element(run(model), "Slab").thickness_mm == 120


def test_the_weakest_of_several_concrete_layers_sets_the_grade(run):
    model = walls()
    layer_set(model, one_body(model), [("Beton C45/55", 0.2), ("Beton C20/25", 0.1)])
    slab = element(run(model), "Slab")
    assert (slab.thickness_mm, slab.grade) == (300, "C20/25")


def test_a_layered_slab_with_a_downstand_loses_its_finishes(run):
    model = walls()
    items = [solid(model, X, Y, WHOLE), solid(model, (0.1, 4.9), (1.3, 1.6), (LEVEL - 0.5, LEVEL))]
    layer_set(model, model.shaped("IfcSlab", "Slab", items), LAYERS)
    slab = element(run(model), "Slab")
    assert slab.thickness_mm == 160
    assert slab.load_kN["self weight"] == pytest.approx(25 * (AREA * 0.16 + 4.8 * 0.3 * 0.5))


def test_hollow_cores_leave_a_plank_its_depth_and_no_pass(run):
    model = walls()
    items = [solid(model, X, Y, z) for z in ((3, 3.04), (3.21, 3.25))]
    items += [solid(model, X, (y / 4, y / 4 + 0.05), (3.04, 3.21)) for y in range(12)]
    model.associate(model.shaped("IfcSlab", "Slab", items), model.material(CONCRETE))
    report = run(model, REINFORCED)
    slab = element(report, "Slab")
    assert (slab.thickness_mm, slab.status) == (250, "incomplete")
    assert slab.load_kN["self weight"] == pytest.approx(25 * 5.2 * (0.08 * 3 + 12 * 0.05 * 0.17))


@pytest.mark.parametrize("core", [0.03, 0.1])
def test_no_core_is_small_enough_to_pass_as_solid(run, core):
    model = walls()
    items = [solid(model, X, Y, z) for z in ((3, 3.1), (3.1 + core, 3.3))]
    items += [solid(model, X, (y / 2, y / 2 + 0.35), (3.1, 3.1 + core)) for y in range(6)]
    model.associate(model.shaped("IfcSlab", "Slab", items), model.material(CONCRETE))
    assert bending(run(model, REINFORCED)).status == "incomplete"


def test_a_shelter_roof_of_stacked_solids_is_one_slab(run):
    room = Room(without=["Roof"])
    items = [solid(room.model, *room.boxes["Roof"][:2], z) for z in ((2.5, 2.56), (2.56, 2.8))]
    room.model.associate(room.model.shaped("IfcSlab", "Roof", items), room.model.material(CONCRETE))
    found, whole = (one(run(each, PROJECT), "Roof", "bending") for each in (room, Room()))
    assert (found.status, found.utilisation) == ("pass", pytest.approx(whole.utilisation))


def test_a_membrane_of_no_thickness_parts_two_layers_of_concrete(run):
    model = walls()
    layer_set(model, one_body(model), [(CONCRETE, 0.2), ("Foil", 0.0), (CONCRETE, 0.1)])
    assert element(run(model), "Slab").thickness_mm == 200


def test_a_slab_that_is_named_as_hollow_core_does_not_pass_as_solid(run):
    model = walls()
    model.box("IfcSlab", "Slab", X, Y, (LEVEL, LEVEL + 0.2), "Kanaalplaat C45/55")
    assert bending(run(model, REINFORCED)).status == "incomplete"
    assert bending(run(model, REINFORCED + 'material = "concrete"')).status == "pass"


@pytest.mark.parametrize("start", [0.15, 0.3, 0.55])
def test_a_slab_rests_on_its_ribs_wherever_they_lie(run, start):
    model = walls()
    items = [solid(model, X, Y, (3.3, 3.4))]
    items += [solid(model, X, (start + n, start + n + 0.1), (3, 3.3)) for n in range(3)]
    model.associate(model.shaped("IfcSlab", "Slab", items), model.material(CONCRETE))
    assert one(run(model), "Slab", "load-path").status == "pass"
