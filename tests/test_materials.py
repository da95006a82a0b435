"""Materials, grades, and what does not bear although its class says so."""

import pytest

from helpers import checks, element, failures, supporters, table
from ifc_model import Export, Model
from loadpath import InputError
from loadpath.model.materials import recognise
from span_models import EC2, LEVEL, REINFORCED, SPAN, X, Y, bending, slab_on_walls, walls

pytestmark = pytest.mark.usefixtures("no_fixes")


@pytest.mark.parametrize(
    ("name", "category", "family", "grade"),
    [
        ("MAT-07", "wood", "timber", None),
        ("C30", "Wood", "timber", "C30"),
        ("C30", "Concrete", "concrete", "C30/37"),
        ("M1", "block", "masonry", None),
        ("M1", "Metal", "steel", None),
        ("M1", "Generisch", "unknown", None),
        ("Mauerwerk - Naturstein", "Holz", "masonry", None),
        ("Limestone", "", "masonry", None),
        ("Pietra arenaria", "", "masonry", None),
        ("Stone - concrete", "", "concrete", None),
        ("Stone wool", "", "insulation", None),
        ("Leichtbeton", "", "lightweight concrete", None),
        ("Concrete, lightweight", "", "lightweight concrete", None),
        ("Calcestruzzo alleggerito", "", "lightweight concrete", None),
        ("LC25/28", "", "lightweight concrete", "LC25/28"),
        ("Lightweight concrete block", "", "masonry", None),
        ("Metal - Steel - 345 MPa", "", "steel", "345 MPa"),
        ("Steel 50 ksi", "", "steel", "345 MPa"),
        ("Steel 355 N/mm²", "", "steel", "S355"),
        ("Metal - Steel 43-275", "", "steel", "S275"),
        ("Stainless steel 230 MPa", "", "steel", None),
        ("Concrete - Cast-in-Place Concrete - 35 MPa", "", "concrete", "C35/45"),
        ("Concrete 4,000 psi", "", "concrete", "C25/30"),
        ("Beton B25", "", "concrete", "C20/25"),
        ("Concrete 25 MPa cube", "", "concrete", "C20/25"),
        ("Leca concrete", "", "lightweight concrete", None),
        ("ASTM A992", "", "steel", None),
        ("Metal - Stud Layer", "", "insulation", None),
        ("gewapend beton C28/35", "", "concrete", "C28/35"),
        ("kanaalplaatvloer", "", "concrete", None),
        ("cellenbeton", "", "masonry", None),
        ("kalkzandsteen", "", "masonry", None),
        ("vurenhout C18", "", "timber", "C18"),
        ("constructiestaal S235", "", "steel", "S235"),
        ("luchtspouw", "", "insulation", None),
        ("steenwol", "", "insulation", None),
        ("cementdekvloer", "", "finish", None),
    ],
)
def test_names_and_categories(name, category, family, grade):
    material = recognise(name, category=category)
    assert (material.family, material.grade) == (family, grade)


def test_soil_in_an_elements_name_is_not_its_material(run):
    model = Model(material="")
    model.box("IfcWall", "Muro contro terra", (0, 4), (0, 0.3), (0, 3), "")
    assert element(run(model), "Muro contro terra").status == "pass"


def column(model, material="", side=0.3, name="Column"):
    return model.box("IfcColumn", name, (0, side), (0, side), (0, 3), material)


def read(run, model, project=""):
    found = element(run(model, project), "Column")
    return found.material, found.grade


def test_the_category_of_a_material(run):
    model = Model()
    model.associate(column(model), model.file.createIfcMaterial("MAT-07", None, "wood"))
    assert read(run, model) == ("timber", None)


@pytest.mark.parametrize("own", ["", "Concrete"])
@pytest.mark.parametrize("holder", ["assembly", "type"])
@pytest.mark.parametrize("how", ["material", "property"])
def test_a_grade_on_the_assembly_or_type(run, own, holder, how):
    model = Model()
    member = column(model, own)
    if holder == "assembly":
        whole = model.shaped("IfcElementAssembly", "Unit", [])
        model.aggregate(whole, [member])
    else:
        whole = model.root("IfcColumnType", "Type", PredefinedType="COLUMN")
        model.root("IfcRelDefinesByType", "type", RelatedObjects=[member], RelatingType=whole)
    if how == "material":
        model.associate(whole, model.material("C40/50"))
    else:
        model.properties(whole, "Pset_ConcreteElementGeneral", StrengthClass="C40/50")
        if holder == "type":
            whole.HasPropertySets = model.file.by_type("IfcPropertySet")
    assert read(run, model, '[materials]\nconcrete = "C20/25"') == ("concrete", "C40/50")


@pytest.mark.parametrize(
    ("meaning", "expected"),
    [
        ("GL24h", ("timber", "GL24h")),
        ("masonry", ("masonry", None)),
        ("C25/30", ("concrete", "C25/30")),
        ("S355", ("steel", "S355")),
    ],
)
@pytest.mark.parametrize("name", ["MAT-07", "Beton C50/60"])
def test_the_project_file_explains_a_name(run, name, meaning, expected):
    model = Model()
    column(model, name)
    assert read(run, model, f'[materials.names]\n"{name.lower()}" = "{meaning}"') == expected


def test_a_wrong_meaning_is_an_error_and_an_unused_name_a_note(run):
    model = Model()
    column(model, "MAT-07")
    with pytest.raises(InputError, match=r"MAT-07.*'wod' is neither a grade"):
        run(model, '[materials.names]\n"MAT-07" = "wod"')
    (note,) = run(model, '[materials.names]\n"MAT-7" = "timber"').notes
    assert "MAT-7" in note.message


def test_lightweight_concrete_does_not_take_the_projects_grade(run):
    model = Model()
    column(model, "Leichtbeton")
    found = element(run(model, 'rules = ["ec2"]\n[materials]\nconcrete = "C30/37"'), "Column")
    assert (found.status, found.grade) == ("incomplete", None)


def test_stone_weighs_as_stone(run):
    model = Model()
    column(model, "Sandstone")
    assert run(model).ledger.carried_kN == pytest.approx(0.27 * 26)


@pytest.mark.parametrize("turn", [0, 37])
@pytest.mark.parametrize(("width", "is_concrete"), [(0.08, False), (0.14, False), (0.2, True)])
def test_a_beam_of_unknown_material_is_concrete_only_if_it_looks_it(run, turn, width, is_concrete):
    model = walls(Export(turn_deg=turn))
    model.box("IfcBeam", "Beam", X, (1, 1 + width), (LEVEL, LEVEL + 0.2), "")
    report = run(model, EC2 + table("IfcBeam", "imposed_kN_m = 30"))
    beam = element(report, "Beam")
    assert beam.status == ("fail" if is_concrete else "incomplete")
    assert is_concrete or "the material of 'Beam'" in beam.reason


def test_bars_say_that_a_slight_beam_is_concrete(run):
    model = walls()
    model.box("IfcBeam", "Beam", X, (1, 1.12), (LEVEL, LEVEL + 0.4), "")
    report = run(model, EC2 + table("IfcBeam", 'cover_mm = 25\nbottom = ["2x12"]'))
    assert checks(report, "Beam", "beam.bending")


GONE = [
    ("Pset_WallCommon", "Status", "DEMOLISH"),
    ("Pset_WallCommon", "Status", "TEMPORARY"),
    ("AC_Pset_RenovationAndPhasing", "Renovation Status", "To Be Demolished"),
    ("AC_Pset_RenovationAndPhasing", "Umbau-Status", "Abbruch"),
    ("AC_Pset_RenovationAndPhasing", "Stato di Ristrutturazione", "Da Demolire"),
    ("Allplan", "Umbaukategorie", "Abbruch"),
    ("Phasing", "Phase Demolished", "New Construction"),
    ("Phasen", "Phase abgebrochen", "Phase 2"),
]
STAYING = [
    ("Pset_WallCommon", "Status", "EXISTING"),
    ("Phasing", "Phase Demolished", "None"),
    ("Phasing", "Phase Created", "Demolition"),
]


def propped():
    model = slab_on_walls()
    return model, model.box("IfcWall", "Old", (2.4, 2.6), Y, (0, LEVEL))


@pytest.mark.parametrize("stated", GONE + STAYING)
def test_what_is_demolished_or_temporary_carries_nothing(run, stated):
    model, wall = propped()
    model.properties(wall, stated[0], **{stated[1]: stated[2]})
    report = run(model)
    assert ("Old" in supporters(report, "Slab")) == (stated in STAYING)
    assert [each.name for each in report.ledger.left_out] == ["Old"] * (stated in GONE)


def test_an_enumerated_status_takes_the_wall_and_its_bars_away(run):
    model, wall = propped()
    model.properties(wall, "Pset_WallCommon", Reference="W1")
    status = model.file.createIfcPropertyEnumeratedValue(
        "Status", None, [model.file.createIfcLabel("DEMOLISH")]
    )
    model.file.by_type("IfcPropertySet")[0].HasProperties = [status]
    model.bars("Old bars", 10, [(2.5, 0.1, 0.1), (2.5, 0.1, 2.9)], ((0, 0.2, 0), 10))
    report = run(model, REINFORCED)
    assert (report.status, element(report, "Old").status) == ("pass", "skipped")
    assert bending(report).demand == pytest.approx((1.35 * 5 + 3) * SPAN**2 / 8, rel=0.02)


@pytest.mark.parametrize("ifc_class", ["IfcBeam", "IfcColumn", "IfcMember"])
@pytest.mark.parametrize(
    ("name", "box", "material"),
    [
        ("LIGGER", ((1, 1.03), (1, 1.03), (3.25, 3.265)), "S235"),
        ("Part 7", ((1, 1.4), (1, 1.3), (3.2, 3.22)), "S235"),
        ("R16", ((1, 1.016), (1, 1.016), (3.03, 3.9)), "S235"),
        ("Starter bar", ((1, 1.012), (1, 1.012), (3.1, 4.3)), "B500B"),
        ("Duct", ((0.5, 4.5), (1, 1.08), (3.06, 3.14)), "Steel"),
        ("Bearing pad", ((1, 1.5), (1, 1.5), (3.2, 3.3)), ""),
    ],
)
def test_fittings_typed_as_members_are_load(run, ifc_class, name, box, material):
    model = slab_on_walls()
    model.box(ifc_class, name, *box, material, True)
    report = run(model)
    assert (element(report, name).status, failures(report)) == ("skipped", set())
    assert report.ledger.left_out == ()


def test_a_ring_beam_and_a_tie_rod_are_no_fittings(run):
    model = walls()
    model.box("IfcBeam", "Ringanker ring", (-0.1, 0.1), Y, (LEVEL, LEVEL + 0.2))
    model.box("IfcMember", "Anchor tie", (0.1, 4.9), (1, 1.02), (2, 2.02), "S355")
    assert "skipped" not in {each.status for each in run(model).elements}


def test_a_beam_bears_through_its_pads(run):
    model = walls()
    for x in (0, SPAN):
        model.box("IfcColumn", "Pad", (x - 0.1, x + 0.1), (1, 1.3), (LEVEL, LEVEL + 0.1), "S235")
    model.box("IfcBeam", "Beam", X, (1, 1.3), (LEVEL + 0.1, LEVEL + 0.6))
    assert supporters(run(model), "Beam") == {"West", "East"}


def test_a_steel_stub_under_a_beam_is_a_column(run):
    model = walls()
    for x in (0, SPAN):
        model.box("IfcColumn", f"Stub {x}", (x - 0.06, x + 0.06), (1, 1.12), (LEVEL, 3.3), "S235")
    model.box("IfcBeam", "Beam", X, (1, 1.12), (3.3, 3.6), "S235")
    assert supporters(run(model), "Beam") == {"Stub 0", "Stub 5.0"}


def test_a_wall_of_the_type_partitioning_carries_nothing(run):
    model = slab_on_walls()
    model.box(
        "IfcWall", "Wall", (2.4, 2.6), Y, (0, LEVEL), "Default", PredefinedType="PARTITIONING"
    )
    assert supporters(run(model), "Slab") == {"West", "East"}


def test_a_nib_does_not_make_a_partition_a_support(run):
    model = slab_on_walls()
    wall = model.box("IfcWall", "Wall", (2.4, 2.6), Y, (0, LEVEL), load_bearing=False)
    model.opening(wall, (2.3, 2.7), (0.2, 3.1), (LEVEL - 0.04, LEVEL + 0.1))
    assert supporters(run(model), "Slab") == {"West", "East"}


def test_a_cap_on_proxies_stands_on_piles(run):
    model = Model()
    model.box("IfcFooting", "Cap", (0, 2.6), (0, 1), (-0.6, 0))
    model.box("IfcColumn", "Column", (1.1, 1.5), (0.3, 0.7), (0, 3))
    for x in (0.1, 2.1):
        model.box("IfcBuildingElementProxy", "P", (x, x + 0.4), (0.3, 0.7), (-8.6, -0.6))
    report = run(model, 'rules = ["ec2"]\n[site]\nbearing_resistance_kN_m2 = 300')
    cap = element(report, "Cap")
    assert (cap.status, cap.on_ground, report.ledger.left_out) == ("incomplete", False, ())
    assert "piles" in " ".join(each.message for each in report.missing_inputs)


@pytest.mark.parametrize(("material", "site"), [("S355", ""), ("Concrete", "ground_level_m = 0")])
def test_beams_with_nothing_under_them_do_not_lie_on_the_ground(run, material, site):
    model = Model()
    for y in range(4):
        model.box("IfcBeam", f"Beam {y}", X, (y, y + 0.2), (LEVEL, LEVEL + 0.4), material)
    assert [each.key for each in run(model, f"[site]\n{site}").missing_inputs] == [
        "supports.partial"
    ]
