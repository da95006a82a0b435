"""Bars and their joints, from IFC files, against closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from helpers import about
from ifc_model import rectangle
from loadpath.analysis.assembly.problem import AssemblyError, Bar, Joint, Place, PointLoad, Section
from loadpath.analysis.assembly.solver import Solver
from loadpath.results.solution import Case, Solution
from loadpath.structure.model import Purpose
from structural import E_CM, IMPOSED, M_Y, MASONRY, STEEL, V_Z, WEIGHT, N, Site, T

DRAWN = pytest.mark.parametrize(
    ("turn", "gap"), [(0, 0), (37, 0.02), (118, -0.03)], ids=["tidy", "gaps", "overlaps"]
)


def beam_on_walls(turn, gap, supports, material=None):
    site = Site(turn)
    for x in supports:
        site.box("IfcWall", f"W{x}", about(x, 0.2), (-1, 1), (0, 1 - gap), material)
    site.box("IfcBeam", "B", (-0.1, supports[-1] + 0.1), about(0, 0.2), (1, 1.3))
    site.given("IfcBeam", "imposed_kN_m = 10")
    return site


@DRAWN
@pytest.mark.parametrize(("material", "kind"), [(None, "hinged"), (MASONRY, "bearing")])
def test_a_simple_beam(tmp_path, turn, gap, material, kind):
    """q l^2 / 8 and 5 q l^4 / 384 EI."""
    site = beam_on_walls(turn, gap, (0, 6), material)
    s = site.solved(tmp_path)
    middle, end = site.at(3, 0, 1.15), site.at(0, 0, 1.15)
    assert s.kinds("B", "W0") == {kind}
    assert not s.solution.mechanisms
    assert s.forces.sagging(s["B"], middle)[IMPOSED] == approx(45, rel=0.005)
    assert s.reaction("B", "W6")[IMPOSED] == approx(31, rel=0.001)
    sag = s.forces.motion(s["B"], end) - s.forces.motion(s["B"], middle)
    assert sag[IMPOSED, 2] == approx(5 * 10 * 6**4 / 384 / E_CM / (0.2 * 0.3**3 / 12), rel=0.01)


@DRAWN
def test_a_continuous_beam(tmp_path, turn, gap):
    """Two equal spans: q l^2 / 8 over the middle support, which takes 5 q l / 4."""
    site = beam_on_walls(turn, gap, (0, 6, 12))
    s = site.solved(tmp_path)
    assert s.forces.section(s["B"], site.at(6, 0, 1.15))[IMPOSED, M_Y] == approx(45, rel=0.02)
    assert s.reaction("B", "W6")[IMPOSED] == approx(75, rel=0.01)


def portal(turn=0, gap=0.0, material=None, side=0.3):
    """8 m by 4 m between the axes."""
    site = Site(turn)
    for x in (0, 8):
        site.column(f"C{x}", x, 0, (0, 4 - side / 2 - gap), side, material)
    site.box("IfcBeam", "B", (-side / 2, 8 + side / 2), about(0, side), about(4, side), material)
    site.given("IfcBeam", "imposed_kN_m = 10")
    return site


@DRAWN
def test_a_portal(tmp_path, turn, gap):
    """Kleinlogel, fixed feet: q l^2 / (6 (k + 2)) at the knee, with k = h / l.

    The half depth of the knee is rigid, which the formula has in the column's 4 EI / h.
    """
    site = portal(turn, gap)
    site.given("IfcColumn", 'joints = "fixed"')
    s = site.solved(tmp_path)
    h, arm = 3.85 - gap, 0.15 + gap
    k = 4 / 8 / (4 / h * (1 + 3 * arm / h + 3 * (arm / h) ** 2))
    knee = 10 * 64 / (6 * (k + 2))
    assert s.forces.sagging(s["B"], site.at(4, 0, 4))[IMPOSED] == approx(80 - knee, rel=0.02)
    assert s.forces.section(s["C0"], site.at(0, 0, 2))[IMPOSED, N] == approx(-41.5, rel=0.001)


def table(turn, material=None):
    site = Site(turn)
    for x in (0, 6):
        site.box("IfcBeam", f"Y{x}", about(x, 0.2), (0.1, 5.9), about(5.9, 0.2), material)
        site.box("IfcBeam", f"X{x}", (0.1, 5.9), about(x, 0.2), about(5.9, 0.2), material)
        for y in (0, 6):
            site.column(f"C{x}{y}", x, y, (0, 6), 0.2, material)
    site.given("IfcColumn", "imposed_kN = 20")
    return site


@pytest.mark.parametrize("turn", [0, 37])
def test_a_frame_on_pins_sways_at_timoshenkos_load(tmp_path, turn):
    """Theory of Elastic Stability, 2.4: k h tan(k h) = 6 I_b h / (I_c b)."""
    s = table(turn).solved(tmp_path, Purpose.SWAY)
    stiffer = (6 / 5.8) ** 3  # the beam is rigid within the columns
    kh = brentq(lambda x: x * math.tan(x) - 6 * stiffer * 5.9 / 6, 1, 1.55)
    critical = kh**2 * E_CM * 0.2**4 / 12 / 5.9**2
    assert s.solution.sway_factor([{"imposed A": 1}]) == approx(critical / 20, rel=0.03)


@pytest.mark.parametrize("turn", [0, 37])
def test_a_pinned_frame_is_a_mechanism(tmp_path, turn):
    s = table(turn, STEEL).solved(tmp_path, Purpose.SWAY)
    (mechanism,) = s.solution.mechanisms
    assert len(mechanism.members) == 8
    assert not mechanism.is_driven
    assert s.solution.sway_factor([{"imposed A": 1}]) == 0
    (piece,) = s.model.pieces[s["C00"]]
    push = PointLoad(s.model.parts[piece], piece.ends[1], (5, 0, 0))
    pushed = Solution(s.model, [Case("wind +x", "wind", [push])])
    assert pushed.mechanisms[0].is_driven
    assert pushed.balances[-1].error > 0.1


def test_what_cannot_be_asked_is_refused(tmp_path):
    solution = portal().solved(tmp_path).solution
    with pytest.raises(AssemblyError, match="no load case 'imposed Z'"):
        solution.combination({"imposed Z": 1})
    with pytest.raises(AssemblyError, match="against sway"):
        solution.sway_factor([{"imposed A": 1}])


@DRAWN
@pytest.mark.parametrize("above", [0.0, 0.3], ids=["level", "stacked"])
def test_two_equal_crossing_beams_share_a_load(tmp_path, turn, gap, above):
    """Each takes P / 2, so P l / 8."""
    site, raised = Site(turn), above and above + gap
    for n, end in enumerate((-3, 3)):
        site.box("IfcWall", f"WX{n}", about(end, 0.2), (-1, 1), (0, 1 + raised))
        site.box("IfcWall", f"WY{n}", (-1, 1), about(end, 0.2), (0, 1))
    site.box("IfcBeam", "X", (-3.1, 3.1), about(0, 0.2), (1 + raised, 1.3 + raised))
    site.box("IfcBeam", "Y", about(0, 0.2), (-3.1, 3.1), (1, 1.3))
    site.given("Name=X", "imposed_kN = 40")
    s = site.solved(tmp_path)
    for name in "XY":
        assert s.forces.sagging(s[name], (0, 0, 1.15))[IMPOSED] == approx(30, rel=0.01)


@DRAWN
def test_a_pratt_truss(tmp_path, turn, gap):
    """By the method of sections, with 12 kN at each inner node of a span of 8 m, 1.5 m deep."""
    site, side = Site(turn), 0.04
    for x in (0, 8):
        site.column(f"C{x}", x, 0, (0, 3 - side / 2), 0.2, STEEL)
    site.strut("IfcBeam", "Bottom", (-0.1, 3), (8.1, 3), side)
    site.strut("IfcBeam", "Top", (-0.02, 4.5), (8.02, 4.5), side)
    for x in range(0, 9, 2):
        site.column(f"V{x}", x, 0, (3.02 + gap, 4.48 - gap), side, STEEL)
    for top, foot in ((0, 2), (2, 4), (6, 4), (8, 6)):
        start, end = np.array([top, 4.5]), np.array([foot, 3.0])
        short = (end - start) / 2.5 * (0.04 + gap)
        site.strut("IfcMember", f"D{top}", start + short, end - short, side)
    site.given("Name=/V[246]/", "imposed_kN = 12")
    s = site.solved(tmp_path)

    def axial(name, x, z):
        return s.forces.section(s[name], site.at(x, 0, z))[IMPOSED, N]

    assert axial("Top", 3, 4.5) == approx(-48 / 1.5, rel=0.01)
    assert axial("Bottom", 3, 3) == approx(36 / 1.5, rel=0.01)
    assert axial("D0", 1, 3.75) == approx(18 / 0.6, rel=0.01)


def test_a_hanger_takes_its_share(tmp_path):
    """A simple beam between a wall and a hanger gives that half of its load."""
    site = Site()
    site.box("IfcWall", "W0", about(0, 0.2), (-1, 1), (0, 3))
    site.box("IfcWall", "W6", about(6, 0.2), (-1, 1), (0, 3))
    site.box("IfcBeam", "Upper", (-0.1, 6.1), about(0, 0.1), (3, 3.3), STEEL)
    site.box("IfcBeam", "Lower", (0.1, 4.1), about(0, 0.1), (1.8, 2), STEEL)
    site.column("Hanger", 4, 0, (2, 3), 0.04, STEEL)
    site.given("Name=Lower", "imposed_kN_m = 10")
    s = site.solved(tmp_path)
    assert s.forces.section(s["Hanger"], (4, 0, 2.5))[IMPOSED, N] == approx(21, rel=0.01)


@pytest.mark.parametrize("turn", [0, 37])
def test_a_cranked_beam_in_one_body(tmp_path, turn):
    """On slender walls it has next to no thrust, so q l^2 / 8 at the ridge."""
    site = Site(turn)
    for x in (0, 8):
        site.box("IfcWall", f"W{x}", about(x, 0.15), (-0.3, 0.3), (0, 6))
    outline = [(-0.1, 6), (4, 7), (8.1, 6), (8.1, 6.5), (4, 7.5), (-0.1, 6.5)]
    site.swept("IfcBeam", "B", outline, about(0, 0.3))
    site.given("IfcBeam", "imposed_kN_m = 10")
    s = site.solved(tmp_path)
    assert len(s.model.pieces[s["B"]]) == 2
    assert s.forces.sagging(s["B"], site.at(4, 0, 7.25))[IMPOSED] == approx(80, rel=0.01)


def test_a_beam_bent_in_plan_is_twisted(tmp_path):
    """A cantilever's statics: the leg across, 2 m long, twists the leg from the column."""
    site = Site()
    site.column("C", 0, 0, (0, 3), 0.4)
    outline = [(-0.2, -0.1), (3.1, -0.1), (3.1, 2), (2.9, 2), (2.9, 0.1), (-0.2, 0.1)]
    site.prism("IfcBeam", "B", outline, (3, 3.4))
    s = site.solved(tmp_path)
    forces = abs(s.forces.section(s["B"], (1.5, 0, 3.2))[WEIGHT])
    assert forces[T] == approx(2 * 1.9 * 1.05, rel=0.05)
    assert forces[V_Z] == approx(2 * (1.6 + 1.9), rel=0.05)


def test_a_rolled_section_is_taken_from_its_table(tmp_path):
    """IPE 300: A = 53.8 cm2, I_y = 8356 cm4, I_z = 604 cm4 and I_t = 20.1 cm4."""
    site = Site()
    for x in (0, 6):
        site.box("IfcWall", f"W{x}", about(x, 0.2), (-1, 1), (0, 1))
    site.box("IfcBeam", "IPE 300", (-0.1, 6.1), about(0, 0.15), (1, 1.3), STEEL)
    s = site.solved(tmp_path)
    (piece,) = s.model.pieces[s["IPE 300"]]
    section = piece.part.section
    found = section.area, section.inertia_y, section.inertia_z, section.torsion
    assert found == approx((53.8e-4, 8356e-8, 604e-8, 20.1e-8), rel=0.01)
    assert abs(piece.part.up[2]) == approx(1)


def test_a_lintel_rests_on_its_seats_only(tmp_path):
    site = Site()
    wall = site.box("IfcWall", "W", (0, 6), about(0, 0.2), (0, 3), MASONRY)
    site.opening(wall, (2, 4), (-1, 1), (-1, 2))
    site.opening(wall, (1.8, 4.2), (-1, 1), (2, 2.2))
    site.box("IfcBeam", "L", (1.8, 4.2), about(0, 0.2), (2, 2.2))
    s = site.solved(tmp_path)
    seats = [k.seat.ends.mean(axis=0)[0] for k in s.links("L", "W") if k.first.member is s["L"]]
    assert sorted(seats) == approx([1.9, 4.1], abs=0.11)


def test_a_prop_that_is_built_later_takes_only_later_loads():
    """A cantilever with P at its tip; once propped there, the prop takes all of a second P."""
    section = Section(0.1, 1e-3, 1e-3, 1e-3)
    beam = Bar("beam", (0, 0, 1), (4, 0, 1), section, 3e7, 1e7)
    prop = Bar("prop", (4, 0, 0), (4, 0, 1), section, 3e7, 1e7, (1, 0, 0))
    head = Joint(beam, prop, Place.point((4, 0, 1)), (0, 0, math.inf, 0, 0, 0), bearing=True)
    feet = [Joint(each, None, Place.point(each.start)) for each in (beam, prop)]
    solver, load = Solver([beam, prop], [*feet, head]), [PointLoad(beam, beam.end, (0, 0, -10))]
    cases = solver.solve([load, load], {beam: 0, prop: 1})
    assert cases.joint(head).total()[:, 2] == approx([0, 10], abs=0.01)
    lifted = solver.settle(cases, np.array([1, -0.5])).response
    assert lifted.bar(beam).forces(0)[0, 0, M_Y] == approx(20, rel=0.001)


def test_piles_carry_their_cap_far_from_the_origin(tmp_path):
    """By the lever rule, with the column a quarter of the way from one pile to the other."""
    site = Site(20, (2_700_000.0, 1_100_000.0, 400.0))
    for x in (0, 2):
        site.box("IfcPile", f"P{x}", about(x, 0.3), about(0, 0.3), (-10, -1))
    site.box("IfcFooting", "Cap", (-0.5, 2.5), about(0, 1), (-1, 0))
    site.column("C", 0.5, 0, (0, 3))
    site.given("IfcColumn", "imposed_kN = 400")
    s = site.solved(tmp_path)
    assert "ground" not in s.forces.reactions(s["Cap"])
    assert s.reaction("Cap", "P0")[IMPOSED] == approx(300, rel=0.02)


def test_a_tapered_beam_is_a_chain_of_sections(tmp_path):
    """A cantilever whose depth falls linearly: its weight acts at the trapezium's centroid."""
    site = Site()
    site.column("C", 0, 0, (0, 3), 0.4)
    site.swept("IfcBeam", "B", [(0.2, 2.4), (3.2, 2.8), (3.2, 3), (0.2, 3)], about(0, 0.2))
    s = site.solved(tmp_path)
    areas = [piece.part.section.area for piece in s.model.pieces[s["B"]]]
    assert areas == approx([0.11, 0.09, 0.07, 0.05], rel=0.01)
    assert s.forces.sagging(s["B"], (0.2, 0, 2.7))[WEIGHT] == approx(-6 * 1.25, rel=0.02)


@pytest.mark.parametrize(("joints", "kind"), [("fixed", "cast"), ("hinged", "hinged")])
def test_a_steel_portal_stands_only_if_it_is_fixed(tmp_path, joints, kind):
    site = portal(material=STEEL, side=0.1)
    site.given("IfcBeam, IfcColumn", f'joints = "{joints}"')
    s = site.solved(tmp_path)
    knee = 10 * 64 / (6 * (0.5 + 2)) if joints == "fixed" else 0
    assert s.kinds("B", "C0") == {kind}
    assert bool(s.solution.mechanisms) == (joints == "hinged")
    assert s.forces.sagging(s["B"], (4, 0, 4))[IMPOSED] == approx(80 - knee, rel=0.02)


def test_a_columns_head_is_a_bar_of_its_own(tmp_path):
    site, boxes = Site(), ((0.4, (0, 2.6)), (1.2, (2.6, 3)))
    plans = [(rectangle(about(0, side), about(0, side)), z) for side, z in boxes]
    items = [site.shapes.prism(plan, *z, "extrusion") for plan, z in plans]
    site.associate(site.shaped("IfcColumn", "C", items), site.material(site._material))
    site.box("IfcSlab", "S", about(0, 4), about(0, 4), (3, 3.2))
    s = site.solved(tmp_path)
    assert [p.part.section.area for p in s.model.pieces[s["C"]]] == approx([0.16, 1.44])
    assert [link.seat.patch.shape.area for link in s.links("S", "C")] == approx([1.44])
    assert s.reaction("S", "C")[WEIGHT] == approx(80)
