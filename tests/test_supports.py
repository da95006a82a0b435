"""What carries what: partitions, piles, slabs on soil, separate solids and cut-back beams."""

import math

import pytest

from helpers import about, checks, element, failures, one, supporters, table
from ifc_model import Export, Model, rectangle

pytestmark = pytest.mark.usefixtures("no_fixes")

EC2 = """
rules = ["ec2"]
[materials]
concrete = "C30/37"
rebar = "B500B"
exposure_class = "XC1"
[site]
bearing_resistance_kN_m2 = 250
"""
BARS = table(
    "IfcSlab",
    'cover_mm = 45\nbottom = ["x 10/200", "y 10/200"]\ntop = ["x 10/150", "y 10/150"]\n'
    "finishes_kN_m2 = 1.5\nimposed_kN_m2 = 2.0",
)
TURNED = Export("IFC2X3", "mm", "brep", turn_deg=27.0, origin=(300.0, -70.0, 0.0))
HIGH_UP = Export(origin=(0.0, 0.0, 412.0))


def statuses(report, name, rule):
    return {check.status for check in checks(report, name, rule)}


def asked(report):
    return {line for each in report.missing_inputs for line in each.project_lines}


def solids(model, ifc_class, name, *boxes, material="Concrete C30/37"):
    """One element with a solid for each box."""
    items = [model.shapes.prism(rectangle(x, y), *z, model.export.body) for x, y, z in boxes]
    made = model.shaped(ifc_class, name, items)
    model.associate(made, model.material(material))
    return made


# Partitions. Unpropped, the slab's 11.8 x 7^2 / 8 = 72 kNm/m is over twice what 10/200 resists.


def propped(gap, flag, ends=True, material=None, export=None, end_gap=0.0):
    model = Model(export)
    for x in (0, 7):
        model.box("IfcWall", f"End {x}", about(x, 0.2), (0, 3), (0, 3 - end_gap), None, ends)
    model.box("IfcWall", "Middle", about(3.5, 0.15), (0, 3), (0, 3 - gap), material, flag)
    model.box("IfcSlab", "Slab", (-0.1, 7.1), (0, 3), (3, 3.2))
    return model


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (propped(0.002, False), "pass"),
        (propped(0.005, False), "fail"),
        (propped(0.04, False, ends=None, export=TURNED), "fail"),
        (propped(0.02, None, material=""), "incomplete"),
        (propped(0.04, False, ends=False), "incomplete"),
        (propped(0.04, True), "pass"),
        (propped(0.02, None, end_gap=0.02), "pass"),
        (propped(0.06, None), "fail"),
    ],
)
def test_a_wall_that_stops_short_props_a_slab_only_if_it_is_meant_to(run, model, status):
    report = run(model, EC2 + BARS)
    worst = min(checks(report, "Slab", "slab.bending"), key=lambda check: check.status.rank)
    assert worst.status == status
    assert ("Middle" in supporters(report, "Slab")) == (status != "fail")
    assert any(line.startswith("load_bearing") for line in asked(report)) == (
        status == "incomplete"
    )
    if status == "incomplete":  # the end walls would take more
        assert "pass" not in statuses(report, "End 0", "wall.axial")


@pytest.mark.parametrize(("answer", "status"), [("true", "pass"), ("false", "fail")])
def test_the_project_file_settles_a_partition(run, answer, status):
    project = EC2 + BARS + table("IfcWall, Name=Middle", f"load_bearing = {answer}")
    assert status in statuses(run(propped(0.02, None), project), "Slab", "slab.bending")


def test_a_models_only_wall_is_a_partition_if_its_flag_and_a_gap_say_so(run):
    model = Model()
    for x in (0, 7):
        model.box("IfcColumn", f"Column {x}", about(x, 0.3), about(0, 0.3), (0, 3))
    model.box("IfcWall", "Infill", (2, 5), about(0, 0.2), (0, 2.98), None, False)
    model.box("IfcBeam", "Beam", (-0.15, 7.15), about(0, 0.3), (3, 3.5))
    report = run(model)
    assert supporters(report, "Beam") == {"Column 0", "Column 7"}
    assert [note.rule for note in report.notes] == ["model.stops-short"]


def test_a_slab_on_nothing_but_partitions_has_no_sure_path(run):
    model = propped(0.02, False, ends=False, end_gap=0.02)
    model.box("IfcWall", "Yard wall", (10, 14), (0, 0.2), (0, 2), None, True)
    assert one(run(model), "Slab", "load-path").status == "incomplete"


# Piles


def piled(ifc_class, length, export=None, name="Shaft", size=0.3, **attributes):
    model = Model(export)
    ring = [
        (size / 2 * math.cos(a * math.tau / 16), size / 2 * math.sin(a * math.tau / 16))
        for a in range(16)
    ]
    model.prism(ifc_class, name, ring, (-0.6 - length, -0.55), **attributes)
    model.box("IfcFooting", "Cap", about(0, 1.2), about(0, 1.2), (-0.6, 0))
    model.box("IfcColumn", "Column", about(0, 0.3), about(0, 0.3), (0, 3))
    return model


@pytest.mark.parametrize(
    "model",
    [
        piled("IfcSlab", 6, PredefinedType="BASESLAB"),
        piled("IfcSlab", 6, PredefinedType="FLOOR"),
        piled("IfcFooting", 12, TURNED, size=0.9),
        piled("IfcColumn", 4, HIGH_UP),
        piled("IfcMember", 2),
    ],
)
def test_a_pile_is_told_by_its_shape_and_its_cap_lies_on_no_soil(run, model):
    report = run(model, EC2)
    assert not failures(report) and supporters(report, "Cap") == {"Shaft"}
    assert "it is a pile" in one(report, "Shaft", "soil-pressure").message
    assert "it stands on piles" in one(report, "Cap", "soil-pressure").message


@pytest.mark.parametrize("head", [0.0, -0.7])
def test_a_pile_that_is_drawn_through_its_cap_or_short_of_it(run, head):
    model = Model()
    model.box("IfcSlab", "Shaft", about(0, 0.4), about(0, 0.4), (-6, head))
    model.box("IfcFooting", "Cap", about(0, 1.2), about(0, 1.2), (-0.6, 0))
    assert "it stands on piles" in one(run(model, EC2), "Cap", "soil-pressure").message


@pytest.mark.parametrize(("depth", "role"), [(0.6, "footing"), (0.25, "column")])
def test_a_buried_column_under_a_block_is_a_pile(run, depth, role):
    model = Model()
    model.box("IfcColumn", "Shaft", about(0, 0.4), about(0, 0.4), (-4, -depth))
    model.box("IfcSlab", "Top", about(0, 1.2), about(0, 1.2), (-depth, 0))
    assert element(run(model), "Shaft").role == role


def test_a_pedestal_on_a_pad_and_a_cellars_column_are_no_piles(run):
    model = Model()
    model.box("IfcFooting", "Pad", about(0, 1.5), about(0, 1.5), (-2.5, -2))
    model.box("IfcFooting", "Pedestal", about(0, 0.4), about(0, 0.4), (-2, 0))
    model.box("IfcColumn", "On nothing", about(5, 0.3), about(0, 0.3), (-2, 0))
    model.box("IfcBeam", "Beam", (-0.2, 5.15), about(0, 0.3), (0, 0.5))
    report = run(model, EC2)
    assert one(report, "Pad", "soil-pressure").status == "pass"
    assert failures(report) >= {("On nothing", "model.load-path")}


def test_a_cap_that_is_one_body_with_its_piles(run):
    model = Model()
    shafts = [(about(x, 0.3), about(0, 0.3), (-7, -0.6)) for x in (-0.6, 0.6)]
    solids(model, "IfcFooting", "Group", ((-1, 1), (-0.4, 0.4), (-0.6, 0)), *shafts)
    model.box("IfcColumn", "Column", about(0, 0.3), about(0, 0.3), (0, 3))
    assert "pile" in one(run(model, EC2), "Group", "soil-pressure").message


@pytest.mark.parametrize("ifc_class", ["IfcPile", "IfcColumn", "IfcSlab"])
def test_a_base_slab_on_piles_spans_between_them(run, ifc_class):
    model = Model()
    for x in (0, 7):
        for y in (0, 7):
            model.box(ifc_class, f"Shaft {x}{y}", about(x, 0.4), about(y, 0.4), (-8, -0.2))
    model.box("IfcSlab", "Base", (-0.3, 7.3), (-0.3, 7.3), (-0.2, 0), PredefinedType="BASESLAB")
    report = run(model, EC2 + BARS)
    assert not element(report, "Base").on_ground and not checks(report, "Base", "soil-pressure")
    assert "fail" in statuses(report, "Base", "slab.bending")
    assert checks(report, "Base", "punching")


# Slabs on soil


def house(depth, pit=(2.0, 2.0), is_covered=False, export=None, kinds=(None, None)):
    """10 x 6 m, with a pit or a cellar in one corner, and walls on the slab's two ends."""
    model, x, y = Model(export), (0, pit[0] + 0.4), (0, pit[1] + 0.4)
    slab = model.box("IfcSlab", "Ground", (0, 10), (0, 6), (-0.25, 0), PredefinedType=kinds[0])
    if not is_covered:
        model.opening(slab, (0.2, x[1] - 0.2), (0.2, y[1] - 0.2), (-1, 1))
    model.box("IfcSlab", "Deep", x, y, (-0.5 - depth, -0.25 - depth), PredefinedType=kinds[1])
    z = (-0.25 - depth, -0.25)
    for end in (0, 1):
        model.box("IfcWall", f"Along {end}", x, about(0.1 + end * (y[1] - 0.2), 0.2), z)
        model.box(
            "IfcWall", f"Across {end}", about(0.1 + end * (x[1] - 0.2), 0.2), (0.2, y[1] - 0.2), z
        )
        model.box("IfcWall", f"Upper {end}", about(0.1 + end * 9.8, 0.2), (0, 6), (0, 2.7))
    return model


@pytest.mark.parametrize(
    "model",
    [
        house(1.1),
        house(1.1, export=HIGH_UP, kinds=(None, "BASESLAB")),
        house(1.9, export=TURNED),
        house(2.1),
        house(3.0, kinds=("BASESLAB", "BASESLAB")),
    ],
)
def test_a_slab_beside_a_pit_lies_on_soil(run, model):
    report = run(model, EC2)
    assert not failures(report)
    assert element(report, "Ground").on_ground and element(report, "Deep").on_ground
    assert statuses(report, "Ground", "soil-pressure") == {"pass"}


@pytest.mark.parametrize(
    ("width", "export", "kind"), [(3.6, None, "BASESLAB"), (5.6, None, None), (5.6, HIGH_UP, None)]
)
def test_a_slab_spans_over_its_cellar_and_lies_on_soil_beside_it(run, width, export, kind):
    report = run(house(2.6, (width, 5.6), True, export, (kind, "BASESLAB")), EC2 + BARS)
    slab = element(report, "Ground")
    assert not failures(report) and slab.status == "incomplete"
    assert "part on soil" in one(report, "Ground", "soil-pressure").message
    assert ("pass" in statuses(report, "Ground", "slab.bending")) == (export is not HIGH_UP)
    # The cellar's walls take the imposed load of all that is over the cellar, and of no more.
    on_walls = sum(each.reaction_kN["imposed A"] for each in slab.supports if each.element)
    assert on_walls == pytest.approx(2.0 * (width + 0.4) * 6, rel=0.03)


def test_the_part_over_a_cellar_fails_as_a_slab_of_its_own_does(run):
    """A square plate on hinged edges has 0.0479 q l2 x 1.2 / 1.3 (Timoshenko, Poisson's 0.3)."""
    project = EC2 + BARS + table("IfcSlab, Name=Ground", "imposed_kN_m2 = 20")
    report = run(house(2.6, (5.6, 5.6), True, kinds=("BASESLAB", "BASESLAB")), project)
    q = 1.35 * (0.25 * 25 + 1.5) + 1.5 * 20
    worst = max(checks(report, "Ground", "slab.bending"), key=lambda each: each.utilisation or 0)
    assert worst.status == "fail" and worst.demand == pytest.approx(0.044 * q * 5.8**2, rel=0.1)


@pytest.mark.parametrize(("reach", "is_open"), [(1.8, False), (2.6, True)])
def test_a_bare_slab_beside_a_cellar_may_be_a_terrace_or_a_balcony(run, reach, is_open):
    model = house(2.6, (9.6, 5.6), True, kinds=(None, "BASESLAB"))
    model.box("IfcSlab", "Outside", (10, 10 + reach), (1, 5), (-0.25, 0))
    report = run(model, EC2 + BARS)
    assert element(report, "Outside").on_ground == is_open
    assert any(line.startswith("on_ground") for line in asked(report)) == is_open
    assert not is_open or element(report, "Outside").status == "incomplete"


@pytest.mark.parametrize(("rise", "status"), [(0.2, "pass"), (0.5, "incomplete"), (0.7, "fail")])
def test_a_slab_over_its_foundations_may_have_a_crawl_space(run, rise, status):
    model = Model()
    for x in (0, 7):
        model.box("IfcFooting", f"Strip {x}", about(x, 0.6), (0, 3), (-0.3, 0))
        model.box("IfcWall", f"Wall {x}", about(x, 0.2), (0, 3), (0, rise))
    model.box("IfcSlab", "Slab", (-0.1, 7.1), (0, 3), (rise, rise + 0.2))
    assert status in statuses(run(model, EC2 + BARS), "Slab", "bending")


def test_a_floor_does_not_lie_on_soil_because_it_is_another_ifcbuilding(run):
    model = Model()
    model.box("IfcSlab", "Base", (0, 6), (0, 6), (-0.2, 0))
    model.box("IfcWall", "Wall", (0, 6), (0, 0.2), (0, 3))
    upper = model.box("IfcBeam", "Adrift", (1, 5), (3, 3.3), (2.5, 3))
    other = model.root("IfcBuilding", "Steelwork")
    (contents,) = upper.ContainedInStructure
    contents.RelatedElements = [each for each in contents.RelatedElements if each != upper]
    model.root(contents.is_a(), "more", RelatedElements=[upper], RelatingStructure=other)
    model.box("IfcSlab", "Unrelated", (0, 6), (6, 7), (-0.2, 0))
    assert failures(run(model)) == {("Adrift", "model.load-path")}


# Separate solids


def bay(export=None):
    model = Model(export)
    model.box("IfcSlab", "Base", (-1, 12), (-1, 4), (-0.3, 0), PredefinedType="BASESLAB")
    for x in (0, 5):
        model.box("IfcWall", f"Wall {x}", about(x, 0.2), (0, 3), (0, 3))
    return model


ON_WALLS = ((-0.1, 5.1), (0, 3), (3, 3.2))


@pytest.mark.parametrize("export", [None, TURNED, Export(body="mapped"), Export(body="face set")])
def test_an_island_of_a_slab_needs_its_own_path(run, export):
    model = bay(export)
    solids(model, "IfcSlab", "Slab", ON_WALLS, ((7, 9), (0, 2), (3, 3.2)))
    model.box("IfcColumn", "On the island", about(8, 0.3), about(1, 0.3), (3.2, 6))
    report = run(model)
    assert failures(report) == {("Slab", "model.load-path")}
    assert one(report, "Slab", "load-path").values["weight_cut_off_kN"] == pytest.approx(20)
    assert element(report, "On the island").status == "incomplete"


@pytest.mark.parametrize(
    ("ifc_class", "held", "loose"),
    [
        ("IfcSlab", ON_WALLS, ((5.16, 7), (0, 3), (3, 3.2))),
        ("IfcSlab", ON_WALLS, ((-0.1, 5.1), (0, 3), (6, 6.2))),
        ("IfcBeam", ((-0.1, 5.1), (1, 1.3), (3, 3.4)), ((6, 10), (1, 1.3), (3, 3.4))),
        ("IfcWall", ((7, 9), (1, 1.2), (0, 3)), ((9.5, 11), (1, 1.2), (1.5, 3))),
        ("IfcColumn", ((7, 7.3), (1, 1.3), (0, 3)), ((7, 7.3), (1, 1.3), (3.25, 6))),
    ],
)
def test_each_solid_of_any_member_needs_its_own_path(run, ifc_class, held, loose):
    model = bay()
    solids(model, ifc_class, "It", held, loose)
    assert failures(run(model)) == {("It", "model.load-path")}


def test_an_opening_that_cuts_an_island_off(run):
    model = bay()
    slab = model.box("IfcSlab", "Slab", (-0.1, 9), (0, 3), (3, 3.2))
    model.opening(slab, (6, 7), (-1, 4), (2, 4))
    assert failures(run(model)) == {("Slab", "model.load-path")}


def test_solids_that_each_have_a_path_are_no_fault(run):
    model = bay()
    solids(model, "IfcSlab", "Slab", ON_WALLS, ((5.14, 6), (0, 3), (3, 3.2)))
    solids(model, "IfcColumn", "Through", *(((2, 2.3), (1, 1.3), z) for z in ((0, 3), (3.2, 6))))
    parted = model.box("IfcWall", "Parted", (7, 11), (0, 0.2), (0, 3))
    model.opening(parted, (8, 9), (-1, 1), (-1, 4))
    leaves = ((7, 11), (2, 2.2), (0, 3)), ((7, 11), (2.35, 2.45), (0.5, 3))
    solids(model, "IfcWall", "Cavity", *leaves)
    assert run(model).exit_code() == 0


@pytest.mark.parametrize(("has_a_column", "status"), [(True, "pass"), (False, "incomplete")])
def test_a_beam_in_two_solids_is_not_whole_across_open_air(run, has_a_column, status):
    model = bay()
    solids(model, "IfcBeam", "Beam", *((x, (1, 1.3), (3, 3.5)) for x in ((-0.1, 2.3), (2.7, 5.1))))
    if has_a_column:
        model.box("IfcColumn", "Column", (2.3, 2.7), (1, 1.3), (0, 3.5))
    bars = table("IfcBeam", 'cover_mm = 30\nbottom = ["3x16"]\ntop = ["3x16"]\nlinks = "8/150"')
    assert statuses(run(model, EC2 + bars), "Beam", "beam.bending") == {status}


# Beams that are cut back


def i_section(x, y, depth, width):
    """An outline in plan, with 12 mm plates."""
    d, w, t = depth / 2, width / 2, 0.012
    half = [(-w, -d), (w, -d), (w, t - d), (t / 2, t - d), (t / 2, d - t), (w, d - t)]
    return [(x + u, y + v) for u, v in half + [(-u, -v) for u, v in half]]


def joist_over(seat, material="Steel S355", export=None):
    """It lies on one girder, and reaches `seat` over the other."""
    model = Model(export, material)
    for x in (0, 5):
        for y in (0, 4):
            model.box("IfcColumn", f"Post {x}{y}", about(x, 0.2), about(y, 0.2), (0, 2.6))
        model.box("IfcBeam", f"Girder {x}", about(x, 0.2), (-0.1, 4.1), (2.6, 3))
    model.box("IfcBeam", "Joist", (-0.1, 4.9 + seat), about(2, 0.1), (3, 3.25))
    return model


@pytest.mark.parametrize("seat", [0.1, 0.02, 0.0, -0.013, -0.049, -0.06])
def test_a_steel_joist_that_is_cut_back_lies_on_its_girder(run, seat):
    report = run(joist_over(seat, export=TURNED))
    assert ("Girder 5" in supporters(report, "Joist")) == (seat > -0.05) and not failures(report)
    assert ("13 mm" in " ".join(one(report, "Joist", "load-path").assumptions)) == (seat == -0.013)


def test_a_concrete_joist_needs_its_seat(run):
    assert supporters(run(joist_over(-0.013, "Concrete C30/37")), "Joist") == {"Girder 0"}


@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize("gap", [-0.05, 0.013, 0.06])
def test_a_beam_is_cut_back_from_the_flange_tips_of_a_column(run, gap, is_first):
    model = Model(material="Steel S355")
    makers = [
        lambda: model.box("IfcBeam", "Beam", (0, 4.85 - gap), about(0, 0.1), (2.7, 3)),
        lambda: [
            model.prism("IfcColumn", f"H {x}", i_section(x, 0, 0.3, 0.3), (0, 3)) for x in (0, 5)
        ],
    ]
    for make in makers if is_first else makers[::-1]:
        make()
    assert ("H 5" in supporters(run(model), "Beam")) == (gap < 0.05)


def test_every_joist_of_revits_steel_frame_is_held_at_both_ends(shared, run):
    report = run(shared / "more-models" / "revit2024-ifc4-steel-frame.ifc")
    boxes = {each.guid: each.box_m for each in report.elements}
    joists = [each for each in report.elements if "UB254" in each.name]
    assert len(joists) == 27
    for joist in joists:
        (start, _, _), (end, _, _) = joist.box_m
        assert min(boxes[guid][0][0] for guid in joist.supported_by) < start
        assert max(boxes[guid][1][0] for guid in joist.supported_by) > end
