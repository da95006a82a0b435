"""Slabs under ec2, from IFC. Expected values are statics, and EN 1992-1-1 written out."""

import itertools
import math

import pytest

import loadpath
import rebar
from floor_models import MASONRY, TOP, Site
from helpers import checks, element, one, table
from ifc_model import Export, Model
from rebar import X, Y, Z

SPAN, WIDTH, DEPTH, WALL = 4.2, 3.0, 0.2, 0.2
Q_D = 1.35 * (25 * DEPTH + 1.5) + 1.5 * 3.0
PROJECT = """
rules = ["ec2"]
[materials]
rebar = "B500B"
[[elements]]
select = "IfcSlab"
finishes_kN_m2 = 1.5
category = "B"
imposed_kN_m2 = 3.0
"""
GOOD = 'cover_mm = 25\nbottom = ["x 12/150", "y 8/200"]\n'
HEAVY = 'cover_mm = 25\nbottom = ["x 20/100", "y 12/150"]\nimposed_kN_m2 = 55\n'
KEYS = {
    "good": GOOD,
    "weak": 'cover_mm = 25\nbottom = ["x 8/200", "y 8/200"]',
    "sparse": 'cover_mm = 25\nbottom = ["x 20/300", "y 8/400"]',
    "exposed": GOOD + 'exposure_class = "XD3"',
    "loaded": HEAVY,
    "linked": HEAVY + 'links = "8/100/100"',
    "hopeless": "imposed_kN_m2 = 200",
    "bare": "",
    "modelled": "",
    "curtailed": "",
    "unanchored": "",
}


def strip(model, name, y, overhang=0.0):
    """One way along x, on two masonry walls whose axes are SPAN apart."""
    across = (y, y + WIDTH)
    for x in (0.0, SPAN):
        wall = (x - WALL / 2, x + WALL / 2)
        model.box("IfcWall", f"{name} wall {x}", wall, across, (0, 2.5), "Masonry", True)
    box = ((-WALL / 2, SPAN + WALL / 2 + overhang), across, (2.5, 2.5 + DEPTH))
    model.box("IfcSlab", name, *box)
    return box


def checked(folder, names, export=None):
    model = Model(export)
    for number, name in enumerate(names):
        box = strip(model, name, 5.0 * number)
        if (inset := {"modelled": 0, "curtailed": 1.2, "unanchored": 0.175}.get(name)) is not None:
            bars = ((box[0][0], box[0][1] - inset), *box[1:])
            rebar.mesh(model, name, bars, Z, 0, 25, [(X, 12, 150), (Y, 8, 200)])
    tables = (table(f"IfcSlab, Name={name}", KEYS[name]) for name in names)
    (folder / "model.toml").write_text(PROJECT + "".join(tables))
    report = loadpath.check(model.write(folder / "model.ifc"))
    assert "internal error" not in [each.key for each in report.missing_inputs]
    return report


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("plates"), list(KEYS))


def area(diameter, spacing):
    return math.pi * diameter**2 / 4 * 1000 / spacing


def m_rd(a_s, d):
    """kNm/m for C30/37 and B500, with the parabola-rectangle's factors 17/21 and 99/238."""
    force = a_s * 500 / 1.15
    return force * (d - 99 / 238 * force / (17 / 21 * 20 * 1000)) / 1e6


def test_a_one_way_slab_has_the_moment_and_shear_of_a_beam(report):
    bending, shear = (one(report, "good", rule) for rule in ("slab.bending", "slab.shear"))
    assert bending.demand == pytest.approx(Q_D * SPAN**2 / 8, rel=0.03)
    assert bending.capacity == pytest.approx(m_rd(area(12, 150), 169), rel=0.002)
    assert bending.values["at_x_m"] == pytest.approx(SPAN / 2, abs=0.3)
    assert shear.demand == pytest.approx(Q_D * (SPAN / 2 - WALL / 2 - 0.169), rel=0.06)
    rho = area(12, 150) / 169_000
    assert shear.capacity == pytest.approx(0.12 * 2 * (100 * rho * 30) ** (1 / 3) * 169, rel=0.002)
    assert element(report, "good").status == "pass"


def test_modelled_bars_give_what_the_same_keys_give(report):
    for rule in ("slab.bending", "slab.stress", "slab.min-reinforcement"):
        modelled, given = one(report, "modelled", rule), one(report, "good", rule)
        ratios = [each.demand / each.capacity for each in (modelled, given)]
        assert ratios[0] == pytest.approx(ratios[1], rel=0.02)


def test_bars_that_end_at_the_support_are_not_counted_in_full_against_shear(report):
    v_min = 0.035 * 2**1.5 * 30**0.5 * 169
    assert one(report, "modelled", "slab.shear").capacity == pytest.approx(v_min, rel=0.002)


def test_bars_count_only_where_they_lie(report):
    bending = one(report, "curtailed", "slab.bending")
    assert bending.status == "fail"
    assert bending.values.get("at_x_m", SPAN) > SPAN / 2


def test_bottom_bars_that_stop_at_the_face_of_a_wall_fail_there(report):
    """The tie is V a_l / z, with a_l = d: expression 9.3 of EN 1992-1-1."""
    sound, short = (one(report, name, "slab.end-steel") for name in ("modelled", "unanchored"))
    tie = Q_D * (SPAN / 2 - WALL / 2 - 0.15) / 0.9
    assert (sound.status, short.status) == ("pass", "fail")
    assert short.demand == pytest.approx(tie / 0.4348, rel=0.12)
    assert short.values["at_x_m"] == pytest.approx(SPAN - WALL / 2, abs=0.01)
    assert not checks(report, "good", "slab.end-steel")


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("weak", "bending"),
        ("weak", "min-reinforcement"),
        ("sparse", "bar-spacing"),
        ("sparse", "min-reinforcement"),
        ("exposed", "cover"),
        ("loaded", "shear"),
        ("weak", "stress"),
        ("hopeless", "feasible"),
    ],
)
def test_each_fault_fails_its_rule(report, name, rule):
    assert one(report, name, f"slab.{rule}").status == "fail"


def test_links_carry_what_the_concrete_cannot(report):
    shear = one(report, "linked", "slab.shear")
    struts = 0.9 * 165 * 0.6 * (1 - 30 / 250) * 20
    links = 0.9 * 165 * area(8, 100) / 100 * 500 / 1.15 / 1000
    cot = math.sqrt(struts / links - 1)
    assert shear.capacity == pytest.approx(links * cot, rel=0.005)
    assert one(report, "linked", "slab.links").status == "pass"


def test_the_crack_width_is_that_of_7_3_4(report):
    a_s, d, n = area(20, 100), 165, 15
    moment = (25 * DEPTH + 1.5 + 0.3 * 55) * SPAN**2 / 8
    x = n * a_s / 1000 * (math.sqrt(1 + 2000 * d / n / a_s) - 1)
    sigma = moment * 1e6 / a_s / (d - x / 3)
    rho = a_s / 1000 / min(2.5 * 35, (200 - x) / 3)
    strain = max(sigma - 0.4 * 2.896 / rho * (1 + 200 / 32.84 * rho), 0.6 * sigma) / 200e3
    width = (3.4 * 25 + 0.17 * 20 / rho) * strain
    assert one(report, "loaded", "slab.crack-width").demand == pytest.approx(width, rel=0.04)


def test_a_bare_slab_is_incomplete_and_is_told_its_bars(report):
    assert one(report, "bare", "slab.bending").status == "incomplete"
    assert "bottom" in one(report, "bare", "slab.bending").missing[0]
    design = one(report, "bare", "slab.feasible")
    needed = design.values["a_s_required_mm2_m"]
    assert design.status == "pass"
    assert m_rd(needed, 175) == pytest.approx(Q_D * SPAN**2 / 8, rel=0.04)
    assert not checks(report, "good", "slab.feasible")


def test_no_bars_make_a_slab_feasible_that_punches_or_sags(run):
    model = Model()
    for x, y in itertools.product((0, 5, 10), (0, 5, 10)):
        model.box("IfcColumn", f"C {x} {y}", (x, x + 0.15), (y, y + 0.15), (0, 2.5), "Steel S355")
    model.box("IfcSlab", "flat", (-0.5, 10.65), (-0.5, 10.65), (2.5, 2.68))
    for x in (20, 27):
        model.box("IfcWall", f"W {x}", (x, x + 0.2), (0, 3), (0, 2.5), "Masonry", True)
    model.box("IfcSlab", "thin", (20, 27.2), (0, 3), (2.5, 2.68))
    report = run(model, PROJECT + table("IfcSlab, Name=flat", "imposed_kN_m2 = 6"))
    for name, cause in (("flat", "punching"), ("thin", "deflection")):
        failed = [c for c in checks(report, name, "slab.feasible") if c.status == "fail"]
        assert any(cause in check.message for check in failed)


def test_a_failure_comes_with_bars_that_cure_it(report):
    fix = one(report, "weak", "slab.bending").fix
    assert fix.verified
    assert any(line.startswith("bottom = ") for line in fix.project_lines)


def test_a_cantilever_does_not_pass_without_its_top_bars(run):
    model = Model()
    for number, name in enumerate(("unknown", "none", "given")):
        strip(model, name, 5.0 * number, overhang=1.5)
    project = PROJECT + GOOD + table("IfcSlab, Name=none", "top = []")
    report = run(model, project + table("IfcSlab, Name=given", 'top = ["x 12/150"]'))
    worst = {
        name: min(checks(report, name, "slab.bending"), key=lambda check: check.severity).status
        for name in ("unknown", "none", "given")
    }
    assert worst == {"unknown": "incomplete", "none": "fail", "given": "pass"}


def test_turning_and_units_change_nothing(report, tmp_path):
    turned = checked(tmp_path, ["modelled"], Export(unit="mm", turn_deg=31, origin=(500, -80, 9)))
    for check in checks(turned, "modelled", "slab.bending") + checks(
        turned, "modelled", "slab.shear"
    ):
        same = one(report, "modelled", check.rule.removeprefix("ec2."))
        assert check.utilisation == pytest.approx(same.utilisation, rel=0.03)


@pytest.fixture(scope="module")
def two_way(tmp_path_factory):
    site, folder = Site(), tmp_path_factory.mktemp("two-way")
    for name in ("both", "bottom", "weak"):
        site.start(name).slab((-0.1, 5.1), (-0.1, 7.6))
        site.walls(x=(0, 5), y=(0, 7.5), **MASONRY)
    site.start("flat").slab((-0.5, 5.5), (-0.5, 5.5), 0.26)
    site.columns((0, 5), (0, 5))
    for face in (0, 1):
        box = (site.x - 0.5, site.x + 5.5), (-0.5, 5.5), (TOP, TOP + 0.26)
        rebar.mesh(site.model, "flat", box, Z, face, 30, [(X, 14, 150), (Y, 14, 150)])
    mesh = '["x 12/150", "y 12/150"]'
    project = PROJECT + table("IfcSlab, Name=/both|bottom/", f"bottom = {mesh}")
    project += table("IfcSlab, Name=both", f"top = {mesh}")
    project += table("IfcSlab, Name=weak", 'bottom = ["x 8/250", "y 8/250"]\ntop = []')
    (folder / "model.toml").write_text(project)
    return loadpath.check(site.write(folder / "model.ifc"))


def test_a_two_way_slab_has_naviers_moment_and_a_clean_verdict(two_way):
    """Timoshenko and Woinowsky-Krieger, table 8 at b/a = 1.5, converted to a ratio of 0.2."""
    m_x = ((1 - 0.3 * 0.2) * 0.0812 + (0.2 - 0.3) * 0.0498) / (1 - 0.3**2) * Q_D * 5**2
    assert one(two_way, "both", "slab.bending").demand == pytest.approx(m_x, rel=0.02)
    for name, status in (("both", "pass"), ("bottom", "pass"), ("weak", "fail")):
        slab = element(two_way, name)
        assert slab.status == one(two_way, name, "slab.bending").status == status
        assert all(c.status != "incomplete" for c in two_way.checks if c.element == slab.guid)


def test_straight_bars_at_a_free_edge_are_no_failure(two_way):
    bending = one(two_way, "flat", "slab.bending")
    assert (bending.status, bending.method) == ("pass", "plate")


def test_the_margin_beside_a_mesh_is_no_gap_between_its_bars(two_way):
    assert one(two_way, "flat", "slab.bar-spacing").demand == pytest.approx(150, rel=0.01)
