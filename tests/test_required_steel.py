"""Required steel, from IFC. Expected areas are EN 1992-1-1 written out, for C30/37 and B500."""

import math
import re

import numpy as np
import pytest

import beam_yard
import upright_models
from helpers import SAMPLES, about, checked, checks, element, table
from ifc_model import Model, rectangle
from loadpath.checks.required import Needs
from loadpath.report.results import Governing
from test_concrete_plates import PROJECT as SLABS
from test_concrete_plates import SPAN, strip
from test_concrete_walls import deep, free

pytestmark = pytest.mark.usefixtures("no_fixes")

F_CD, F_YD, F_CTM = 20.0, 500 / 1.15, 2.896
FILL, CENTRE = 17 / 21, 99 / 238
"""Of the parabola-rectangle: 3.1.7."""
LESS = 0.95


def in_bending(m_knm, b, d):
    """The area whose force, times d less CENTRE x, is the moment."""
    x = d / (2 * CENTRE) * (1 - math.sqrt(1 - 4 * CENTRE * m_knm * 1e6 / (FILL * F_CD * b * d**2)))
    return FILL * F_CD * b * x / F_YD


def rows(report, name, where):
    guid = element(report, name).guid
    return [s for c in report.checks if c.element == guid for s in c.steel if s.where == where]


def greatest(report, name, where):
    return max(rows(report, name, where), key=lambda row: row.required)


def failed(report, name):
    guid = element(report, name).guid
    return {
        c.rule.split(".")[-1] for c in report.checks if c.element == guid and c.status == "fail"
    }


def counted(count, area):
    return f"{count}x{math.sqrt(4 * area / count / math.pi) + 0.0005:.3f}"


def spaced(diameter, area):
    return f"{diameter}/{math.pi * diameter**2 / 4 * 1000 / area - 0.0005:.3f}"


BEAM = 'bottom = ["{}"]\ntop = ["2x12"]\nlinks = "8/150"\ncover_mm = 30\n'
BEAM_LOAD = "finishes_kN_m = 10\nimposed_kN_m = 12\n"
Q_BEAM = 1.35 * (0.3 * 0.5 * 25 + 10) + 1.5 * 12


def beams(folder, lines, pack="ec2"):
    yard = beam_yard.Yard()
    for name, own in lines.items():
        if name.startswith("Twisted"):
            yard.lane().columns(0, 6)
            yard.beam(name, (0.15, 5.85), own)
            box = ((2.85, 3.15), (yard.y + 0.15, yard.y + 2.0), (3.0, 3.5))
            yard.model.box("IfcBeam", f"Stub of {name}", *box, None, True)
            yard.give(f"Stub of {name}", beam_yard.STRONG_TOP + "imposed_kN = 20")
        else:
            yard.lane().walls(0, 6)
            yard.beam(name, (-0.15, 6.15), BEAM_LOAD + own)
    return yard.check(folder, pack)


def test_a_beam_needs_the_steel_of_its_moment_whatever_bars_it_has(tmp_path):
    lines = {"Strong": BEAM.format("4x20"), "Weak": BEAM.format("2x20"), "Bare": "cover_mm = 30"}
    report = beams(tmp_path, lines)
    for name, provided in (("Strong", 400 * math.pi), ("Weak", 200 * math.pi), ("Bare", None)):
        (row,) = rows(report, name, "bottom")
        assert row.required == pytest.approx(in_bending(Q_BEAM * 4.5, 300, 452), rel=0.02)
        assert (row.provided, row.governed_by) == (
            provided and pytest.approx(provided, rel=1e-4),
            "strength",
        )
    # 6.2.3(3) with cot = 2.5 asks for less than 9.2.2(5).
    least = 0.08 * math.sqrt(30) / 500 * 300 * 1000
    assert greatest(report, "Strong", "links").required == pytest.approx(least, rel=1e-3)


@pytest.mark.parametrize("pack", ["ec2", "ntc2018"])
def test_a_beam_passes_with_the_required_steel_and_not_with_less(tmp_path, pack):
    needed = greatest(beams(tmp_path, {"B": BEAM.format("4x18")}, pack), "B", "bottom").required
    lines = {f"B{share}": BEAM.format(counted(4, share * needed)) for share in (1, LESS)}
    report = beams(tmp_path, lines, pack)
    assert failed(report, "B1") <= {"cover"}
    assert "bending" in failed(report, f"B{LESS}")


def test_torsion_adds_to_the_steel_of_a_beam(tmp_path):
    bars = 'bottom = ["{}"]\ntop = ["4x16"]\nlinks = "{}"\ncover_mm = 30'
    first = beams(tmp_path, {"Twisted": bars.format("4x16", "10/100")})
    bottom, links = (greatest(first, "Twisted", where).required for where in ("bottom", "links"))
    shares = {"enough": (1, 1), "few bars": (0.9, 1), "few links": (1, 0.9)}
    lines = {
        f"Twisted {name}": bars.format(counted(4, a * bottom), spaced(10, b * links / 2))
        for name, (a, b) in shares.items()
    }
    report = beams(tmp_path, lines)
    assert ["torsion" in failed(report, name) for name in lines] == [False, True, True]


MESH = 'cover_mm = 25\nbottom = ["x {}", "y {}"]\n'
ALONG, ACROSS = "bottom bars along x", "bottom bars along y"
CRACKING = 'finishes_kN_m2 = 9\nimposed_kN_m2 = 0\nexposure_class = "XC3"\n'
TIGHT = '[parameters.ec2]\ncrack_width_quasi_permanent_mm = "XC3: 0.12"\n'


def slabs(folder, lines, more=""):
    model = Model()
    for number, name in enumerate(lines):
        strip(model, name, 5.0 * number)
    tables = "".join(table(f"IfcSlab, Name={name}", own) for name, own in lines.items())
    return checked(folder, model, SLABS + tables + more)


def test_a_slab_needs_the_steel_of_its_moment_or_else_the_minimum(tmp_path):
    load = "imposed_kN_m2 = 5\n"
    lines = {
        "strong": MESH.format("12/100", "8/200") + 'top = ["x 12/100", "y 12/100"]\n' + load,
        "weak": MESH.format("12/240", "8/200") + load,
        "bare": "cover_mm = 25\n" + load,
        "idle": MESH.format("12/150", "8/200") + "imposed_kN_m2 = 0\nfinishes_kN_m2 = 0",
    }
    report = slabs(tmp_path, lines)
    moment = (1.35 * 6.5 + 1.5 * 5) * SPAN**2 / 8
    for name in ("strong", "weak", "bare"):
        (row,) = rows(report, name, ALONG)
        assert row.required == pytest.approx(in_bending(moment, 1000, 169), rel=0.04)
        assert row.governed_by == "strength"
    main, across = (greatest(report, "bare", where) for where in (ALONG, ACROSS))
    assert across.required == pytest.approx(0.2 * main.required, rel=1e-4)  # 9.3.1.1(2)
    (idle,) = rows(report, "idle", ALONG)
    least = pytest.approx(0.26 * F_CTM / 500 * 169_000, rel=1e-3)  # 9.2.1.1(1)
    assert (idle.required, idle.governed_by) == (least, "minimum")


@pytest.mark.parametrize(
    ("load", "more", "cause", "rule"),
    [
        ("imposed_kN_m2 = 5", "", "strength", "bending"),
        (CRACKING, TIGHT, "cracking", "crack-width"),
    ],
    ids=["strength", "cracking"],
)
def test_a_slab_passes_with_the_required_steel_and_not_with_less(tmp_path, load, more, cause, rule):
    row = greatest(slabs(tmp_path, {"S": MESH.format("12/100", "8/200") + load}, more), "S", ALONG)
    lines = {
        name: MESH.format(spaced(12, share * row.required), "8/200") + load
        for name, share in (("enough", 1), ("less", LESS))
    }
    report = slabs(tmp_path, lines, more)
    assert row.governed_by == cause
    assert failed(report, "enough") <= {"deflection", "cover"}
    assert rule in failed(report, "less")


CAGE = 'cover_mm = 25\nlongitudinal = "{}"\nlinks = "8/150"'
MESHES = 'cover_mm = 30\nouter = ["v {0}", "h 10/200"]\ninner = ["v {0}", "h 10/200"]'
PAD = 'cover_mm = 50\nbottom = ["x {}", "y {}"]'
BLADE, HEIGHT, LOAD = rectangle(about(0, 1.4), about(0, 0.3)), 4.5, 2150


def uprights(folder, columns=(), walls=(), more=""):
    yard = upright_models.Yard(site="[site]\nbearing_resistance_kN_m2 = 5000\n")
    for name, lines in dict(columns).items():
        yard.mast(name, HEIGHT, LOAD, lines, BLADE)
    for name, lines in dict(walls).items():
        free(yard, name, 4.5, lines=lines)
    return checked(folder, yard.model, f'rules = ["ec2"]\n{yard.project}{more}')


def in_a_cantilever_column(inset):
    """5.8.8 with K_r = K_phi = 1. Both layers yield, so the concrete alone takes the force."""
    n_d, l_0 = 1.35e3 * (LOAD + 25 * 0.42 * HEIGHT), 1000 * HEIGHT * 2 * (1 + 0.1 / 1.1)
    e_i = 2 / math.sqrt(HEIGHT) / 200 * l_0 / 2
    e_2 = F_YD / 200e3 / (0.45 * (300 - inset)) * l_0**2 / 10
    x = n_d / (FILL * F_CD * 1400)
    return n_d * (e_i + e_2 - (150 - CENTRE * x)) / (F_YD * (150 - inset))


def test_a_column_needs_the_steel_of_its_force_and_second_order_moment(tmp_path):
    report = uprights(tmp_path, {"Weak": CAGE.format("4x20"), "Bare": "cover_mm = 25"})
    (weak,), (bare,) = (rows(report, name, "longitudinal") for name in ("Weak", "Bare"))
    assert weak.required == pytest.approx(in_a_cantilever_column(25 + 8 + 10), rel=0.03)
    assert (weak.governed_by, bare.governed_by, bare.provided) == ("strength", "strength", None)
    (design,) = checks(report, "Bare", "feasible")
    count, size = map(int, re.search(r"bars (\d+)x(\d+)", design.message).groups())
    assert weak.required < bare.required <= count * math.pi * size**2 / 4


def test_a_column_and_a_slender_wall_pass_with_the_required_steel_and_not_with_less(tmp_path):
    first = uprights(tmp_path, {"C": CAGE.format("16x25")}, {"W": MESHES.format("12/100")})
    column, wall = greatest(first, "C", "longitudinal"), greatest(first, "W", "inner bars along v")
    assert (column.governed_by, wall.governed_by) == ("strength", "strength")
    shares = {"enough": 1.005, "less": LESS}
    report = uprights(
        tmp_path,
        {f"C{name}": CAGE.format(counted(16, k * column.required)) for name, k in shares.items()},
        {f"W{name}": MESHES.format(spaced(12, k * wall.required)) for name, k in shares.items()},
    )
    for kind in "CW":
        assert ["axial" in failed(report, kind + name) for name in shares] == [False, True]


def test_a_bare_wall_whose_tie_no_mesh_can_carry_is_not_feasible(tmp_path):
    """The tie is q l^2 / 8 z, in a band of h / 5: 1.35 x 3000 x 5.6^2 / 8 / 2.32 / 0.6 kN/m.

    That is 11,400, and 4% of steel at each face yields under 7,000.
    """
    yard = upright_models.Yard()
    deep(yard, "Torn", 3, "finishes_kN_m = 3000")
    deep(yard, "Sound", 3, "finishes_kN_m = 100")
    report = checked(tmp_path, yard.model, f'rules = ["ec2"]\n{yard.project}')
    (torn,) = checks(report, "Torn", "feasible")
    assert (torn.status, "axial force alone" in torn.message) == ("fail", True)
    tie = 1.35 * (100 + 15) * 5.6**2 / 8 / 2.32 / 0.6 / F_YD * 1000
    assert greatest(report, "Sound", "inner bars along h").required == pytest.approx(
        tie / 2, rel=0.03
    )


def test_a_pad_passes_with_the_required_steel_and_not_with_less(tmp_path):
    def pad(x, y):
        yard = upright_models.Yard(site="[site]\nbearing_resistance_kN_m2 = 500\n")
        yard.pad(size=(2.6, 2.6))
        yard.column("Post", 0, 0, (0, 1), "finishes_kN = 1300", (0.5, 0.5))
        project = yard.project + table("IfcFooting", PAD.format(x, y))
        return checked(tmp_path, yard.model, f'rules = ["ec2"]\n{project}')

    first = pad("16/100", "16/100")
    needed = max(s.required for c in first.checks if ".footing." in c.rule for s in c.steel)
    assert not failed(pad(*[spaced(12, needed)] * 2), "Pad")
    assert failed(pad(*[spaced(12, 0.9 * needed)] * 2), "Pad")


def test_no_row_of_the_frame_is_under_the_share_of_its_bars_that_bending_uses(run):
    """Resistance is nearly in proportion to the steel, so utilisation x provided is a guide."""
    report = run(SAMPLES / "frame.ifc", (SAMPLES / "frame.toml").read_text(encoding="utf-8"))
    bent = [check for check in report.checks if check.rule == "ntc2018.beam.bending"]
    for check in bent:
        (row,) = (each for each in check.steel if each.where == check.values["face"])
        assert 0.9 * check.utilisation * row.provided < row.required <= row.provided
    worst = max(bent, key=lambda check: check.utilisation)
    assert worst.steel[0].required == pytest.approx(worst.utilisation * 324 * math.pi, rel=0.05)
    assert not [c for c in report.checks if c.rule.endswith("min-reinforcement") and c.steel]
    with_rows = {check.element for check in report.checks if check.steel}
    assert with_rows == {each.guid for each in report.elements}


def test_the_search_finds_a_slope_and_a_jump_and_says_where_nothing_is_enough():
    def ratios(area):
        return np.array([(3 / area[0]) ** 0.3, 2.0 * (area[1] < 7), 0.1, 200 / area[3]])

    needs = Needs.of([1, 1, 1, 1], [5, 5, 5, 5]).meeting(Governing.STRENGTH, ratios, 100.0)
    assert needs.areas == pytest.approx([3, 7, 1, np.inf], rel=0.005)
    assert needs.causes.tolist() == ["strength", "strength", "minimum", "strength"]
    assert not list(needs.rows("bottom", ""))


def test_bars_that_end_early_get_a_row_of_their_own():
    found = [(s.where, s.required, s.provided) for s in Needs.of([8, 3], [9, 2]).rows("top", "")]
    assert found == [("top", 8, 9), ("top, at the weakest section", 3, 2)]
