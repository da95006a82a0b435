"""Shells, soil and the order of building, from IFC files, against closed forms."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from helpers import ROOT, SAMPLES, about
from ifc_model import rectangle
from loadpath.analysis.assembly.problem import AssemblyError
from loadpath.loads.parcels import CASES
from loadpath.results.solution import Case, Solution
from loadpath.structure.loading import on_top, placed
from loadpath.structure.model import Purpose
from loadpath.structure.pieces import Unfit
from structural import E_CM, IMPOSED, MASONRY, STEEL, WEIGHT, N, Site, Solved, T

FAULTS = ROOT.parent / "shared" / "faults" / "mechanics"
DRAWN = pytest.mark.parametrize(
    ("turn", "gap"), [(0, 0), (37, 0.02), (118, -0.03)], ids=["tidy", "gaps", "overlaps"]
)


def two_walls(turn=0, gap=0.0, tops=(3, 3), material=None):
    """5 m apart and 3 m long."""
    site = Site(turn)
    for x, top in zip((0, 5), tops, strict=True):
        site.box("IfcWall", f"W{x}", about(x, 0.2), (0, 3), (0, top - gap), material)
    site.given("IfcSlab", "imposed_kN_m2 = 4")
    return site


def sagging(s, site, name, x, y=(0, 3), z=3.1):
    """Per metre, across a cut along y."""
    return -s.forces.strip(s[name], site.at(x, y[0], z), site.at(x, y[1], z))[:, 0]


@DRAWN
@pytest.mark.parametrize("material", [None, MASONRY])
def test_a_slab_on_two_walls(tmp_path, turn, gap, material):
    """q l^2 / 8, and q x in shear. The walls would sway, so their feet are firm."""
    site = two_walls(turn, gap, material=material)
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    s = site.solved(tmp_path)
    assert not s.solution.mechanisms
    assert s.kinds("S", "W0") == {"bearing" if material else "hinged"}
    assert sagging(s, site, "S", 2.5)[IMPOSED] == approx(12.5, rel=0.02)
    cut = s.forces.strip(s["S"], site.at(1.5, 0, 3.1), site.at(1.5, 3, 3.1))
    assert cut[IMPOSED, 1] == approx(-4, rel=0.05)


def test_against_sway_the_slab_is_cast_with_its_walls(tmp_path):
    """Kleinlogel's portal on pins: q l^2 / (4 (2 k + 3)), with k = h / l."""
    site = two_walls()
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    s = site.solved(tmp_path, Purpose.SWAY)
    knee = 4 * 25 / (4 * (2 * 3 / 5 * (3 / 3.1) ** 2 + 3))
    assert s.kinds("S", "W0") == {"cast"}
    assert sagging(s, site, "S", 2.5)[IMPOSED] == approx(12.5 - knee, rel=0.03)


@DRAWN
def test_a_slab_on_four_walls(tmp_path, turn, gap):
    """Timoshenko, Plates and Shells, Table 8, for 0.2: m = 0.0442 q a^2, w = 0.00406 q a^4 / D."""
    site = Site(turn)
    for n in (0, 6):
        site.box("IfcWall", f"X{n}", (-0.1, 6.1), about(n, 0.2), (0, 3 - gap))
        site.box("IfcWall", f"Y{n}", about(n, 0.2), (0.1 + gap, 5.9 - gap), (0, 3 - gap))
    site.box("IfcSlab", "S", (-0.1, 6.1), (-0.1, 6.1), (3, 3.12))
    site.given("IfcSlab", "imposed_kN_m2 = 4")
    s, middle = site.solved(tmp_path), site.at(3, 3, 3.06)
    assert s.forces.shell(s["S"], middle)[IMPOSED, 0, :2] == approx(-0.0442 * 4 * 36, rel=0.03)
    sag = 0.00406 * 4 * 6**4 / (E_CM * 0.12**3 / 12 / 0.96)
    assert s.forces.motion(s["S"], middle)[IMPOSED, 2] == approx(-sag, rel=0.04)


@DRAWN
def test_a_slab_on_four_columns(tmp_path, turn, gap):
    """Statics: the whole width carries q l^2 / 8 of a simple span."""
    site = Site(turn)
    for x, y in ((0, 0), (5, 0), (0, 5), (5, 5)):
        site.column(f"C{x}{y}", x, y, (0, 3 - gap))
    site.box("IfcSlab", "S", (-0.15, 5.15), (-0.15, 5.15), (3, 3.2))
    site.given("IfcSlab", "imposed_kN_m2 = 4")
    s = site.solved(tmp_path)
    thrust = s.forces.reactions(s["C00"])["ground"][IMPOSED] @ site.at(1, 0, 0)
    whole = 5.3 * sagging(s, site, "S", 2.5, (-0.15, 5.15))[IMPOSED] + 2 * thrust * 3.1
    assert s.kinds("S", "C00") == {"cast"}
    assert thrust > 1
    assert whole == approx(4 * 5.3 * (25 / 8 - 0.15**2 / 2), rel=0.02)
    assert s.reaction("S", "C55")[IMPOSED] == approx(5.3**2, rel=0.01)


def ribbed(turn, gap, how):
    """A slab 3 m wide with two beams of 250 x 400 under it."""
    site, lines = Site(turn), (0.75, 2.25)
    for x, y in product((0, 5), lines):
        site.box("IfcWall", f"W{x} {y}", about(x, 0.2), about(y, 1.2), (0, 3))
    site.given("IfcSlab", "imposed_kN_m2 = 4")
    ribs = [((-0.1, 5.1), about(y, 0.25), (3, 3.4 - gap * (how != "one body"))) for y in lines]
    top = (-0.1, 5.1), (0, 3), (3.4, 3.52)
    if how == "one body":
        items = [site.shapes.prism(rectangle(x, y), *z, "extrusion") for x, y, z in (top, *ribs)]
        site.associate(site.shaped("IfcSlab", "S", items), site.material(site._material))
    else:
        site.box("IfcSlab", "S", *top)
        for n, rib in enumerate(ribs):
            site.box("IfcBeam", f"B{n}", *rib, STEEL if how == "steel" else None)
    return site


@DRAWN
@pytest.mark.parametrize("how", ["beams", "one body"])
def test_a_slab_on_beams_acts_with_them(tmp_path, turn, gap, how):
    """Each T takes q b l^2 / 8, and its web has M S / I of tension."""
    site = ribbed(turn, gap, how)
    s, at = site.solved(tmp_path), site.at(2.5, 0.75, 3.2)
    beam, moment = s["B0" if how == "beams" else "S"], 4 * 1.5 * 25 / 8
    web, flange, lever = 0.1, 0.18, 0.26
    paired = web * flange / (web + flange)
    inertia = 0.25 * 0.4**3 / 12 + 1.5 * 0.12**3 / 12 + paired * lever**2
    assert s.forces.sagging(beam, at, 1.5)[IMPOSED] == approx(moment, rel=0.02)
    tension = moment * paired * lever / inertia
    assert s.forces.section(beam, at)[IMPOSED, N] == approx(tension, rel=0.06)


@pytest.mark.parametrize("material", [None, MASONRY])
def test_a_wall_does_not_clamp_a_beam_and_its_slab_between_them(tmp_path, material):
    """The whole width has q l^2 / 8, although both bear on the wall at their own heights."""
    site = two_walls(material=material)
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.12))
    site.box("IfcBeam", "B", (-0.1, 5.1), about(1.5, 0.2), (2.75, 3))
    s = site.solved(tmp_path)
    assert s.forces.sagging(s["B"], (2.5, 1.5, 2.9), 3)[IMPOSED] == approx(37.5, rel=0.02)


@DRAWN
def test_two_slabs_are_continuous_over_the_beam_between_them(tmp_path, turn, gap):
    """Two equal spans: 5 q l / 4 on the middle support, half of it from each."""
    site = two_walls(turn)
    site.box("IfcWall", "W10", about(10, 0.2), (0, 3), (0, 3))
    site.box("IfcBeam", "B", about(5, 0.2), (0, 3), (3, 3.2))
    site.box("IfcSlab", "S", (-0.1, 5 - gap), (0, 3), (3, 3.2))
    site.box("IfcSlab", "S2", (5, 10.1), (0, 3), (3, 3.2))
    s = site.solved(tmp_path)
    assert s.reaction("B", "W5")[IMPOSED] == approx(75, rel=0.02)
    assert s.reaction("S", "B")[IMPOSED] == approx(37.5, rel=0.02)


def test_a_slab_slips_on_steel_beams(tmp_path):
    """So they share q b l^2 / 8 by their own stiffnesses, with no axial force."""
    s = ribbed(0, 0, "steel").solved(tmp_path)
    steel, slab = 210e6 * 0.25 * 0.4**3, E_CM * 1.5 * 0.12**3
    moment = 4 * 1.5 * 25 / 8 * steel / (steel + slab)
    assert s.forces.sagging(s["B0"], (2.5, 0.75, 3.2))[IMPOSED] == approx(moment, rel=0.02)
    assert abs(s.forces.section(s["B0"], (1.5, 0.75, 3.2))[IMPOSED, N]) < 0.1


@pytest.mark.parametrize("bodies", [1, 2])
def test_a_step_passes_on_the_moment_through_the_depth_it_shares(tmp_path, bodies):
    site = two_walls(tops=(3, 2.9))
    if bodies == 2:
        site.box("IfcSlab", "S", (-0.1, 2.5), (0, 3), (3, 3.2))
        site.box("IfcSlab", "S2", (2.5, 5.1), (0, 3), (2.9, 3.1))
    else:
        under = [(-0.1, 3), (2.5, 3), (2.5, 2.9), (5.1, 2.9)]
        site.swept("IfcSlab", "S", [*under, *((x, z + 0.2) for x, z in under[::-1])], (0, 3))
    s = site.solved(tmp_path)
    (step,) = s.links("S", "S2") if bodies == 2 else s.links("S")
    assert step.seat.depth == approx(0.1)
    assert abs(s.forces.joint(step)[IMPOSED, 4]) == approx(3 * 12.5, rel=0.01)


@pytest.mark.parametrize("turn", [0, 37])
def test_a_pitched_slab(tmp_path, turn):
    """On walls that give way sideways: q l^2 / 8 of the span in plan."""
    site = two_walls(turn, tops=(3, 5))
    under = [(-0.1, 2.96), (5.1, 5.04)]
    site.swept("IfcSlab", "S", [*under, (5.1, 5.26), (-0.1, 3.18)], (0, 3))
    s = site.solved(tmp_path)
    assert sagging(s, site, "S", 2.5, z=4.1)[IMPOSED] == approx(12.5, rel=0.02)


def test_a_flight_of_stairs(tmp_path):
    """Its waist is the shell, and it carries w l^2 / 8 of the span in plan."""
    site = Site()
    for x, top in ((0, 1), (5, 3.5)):
        site.box("IfcWall", f"W{x}", about(x, 0.2), (0, 1.2), (0, top))
    steps = [(5.1 - 0.26 * (n + side), 3.88 - 0.13 * n) for n in range(20) for side in (0, 1)]
    site.swept("IfcStairFlight", "F", [(-0.1, 0.95), (5.1, 3.55), *steps], (0, 1.2))
    s = site.solved(tmp_path)
    (piece,) = s.model.pieces[s["F"]]
    assert piece.part.facet.thickness == approx(0.33 / 1.25**0.5, rel=0.02)
    moment = sagging(s, site, "F", 2.5, (0, 1.2), 2.4)[WEIGHT]
    assert moment == approx(25 * (0.33 + 0.065) * 25 / 8, rel=0.03)


def test_an_opening_leaves_the_moment_to_what_is_beside_it(tmp_path):
    """Statics of half the span, less the load that the opening lacks."""
    site = two_walls()
    slab = site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    site.opening(slab, (1.9, 3.1), (1, 2), (2, 4))
    s = site.solved(tmp_path, size=0.3)
    assert 2 * sagging(s, site, "S", 2.5, (0, 1))[IMPOSED] == approx(37.5 - 2.4 * 2.2, rel=0.03)


@pytest.mark.parametrize("second", [0.0, 0.04], ids=["one wall", "two nearly in line"])
def test_a_balcony_is_clamped(tmp_path, second):
    """q a^2 / 2."""
    site = Site()
    site.box("IfcWall", "W", about(0, 0.2), (0, 1.5), (0, 3))
    site.box("IfcWall", "W2", about(second, 0.2), (1.5, 3), (0, 3))
    site.box("IfcSlab", "S", (-0.1, 1.9), (0, 3), (3, 3.2))
    site.given("IfcSlab", "imposed_kN_m2 = 4")
    s = site.solved(tmp_path)
    assert {link.reason for link in s.links("S", "W")} == {"it would tip otherwise"}
    assert sagging(s, site, "S", 0.5)[IMPOSED] == approx(-4 * 1.4**2 / 2, rel=0.03)


def test_a_slab_set_into_a_wall_of_two_storeys_is_not_clamped(tmp_path):
    """Three hinges lie within a hand's breadth: q l^2 / 8 all the same."""
    site = two_walls(tops=(3.2, 3.2), material=MASONRY)
    site.box("IfcSlab", "S", (0, 5), (0, 3), (3, 3.2))
    for x in (0, 5):
        site.box("IfcWall", f"U{x}", (x - 0.1, x + 0.06), (0, 3), (3.2, 6), MASONRY)
    s = site.solved(tmp_path)
    assert sagging(s, site, "S", 2.5)[IMPOSED] == approx(12.5, rel=0.02)


@DRAWN
def test_a_wall_beam_carries_the_slabs_at_its_foot(tmp_path, turn, gap):
    """Statics: the section at mid-span has the moment of all that hangs from the wall."""
    site = Site(turn)
    site.box("IfcWall", "D", (-0.2, 6.2), about(0, 0.2), (3, 6))
    for x in (0, 6):
        site.column(f"C{x}", x, 0, (0, 3 - gap), 0.4)
    for name, side in (("S", 1), ("S2", -1)):
        site.box("IfcWall", f"W{name}", (-0.2, 6.2), about(5 * side, 0.2), (0, 3))
        site.box("IfcSlab", name, (-0.2, 6.2), sorted([side * (0.1 + gap), side * 5.1]), (3, 3.2))
    s = site.solved(tmp_path)
    half = 5 * 6.4 * 5 * (5 - 2.6) / 5
    hung, direct = s.reaction("S", "D")[WEIGHT], 2 * s.reaction("S", "C0")[WEIGHT]
    assert s.model.stages[s["D"]] == s.model.stages[s["S"]]
    assert hung + direct == approx(half, rel=0.03)
    assert hung > 0.75 * half
    assert s.forces.strip(s["D"], site.at(3, 0, 3), site.at(3, 0, 3.6))[WEIGHT, 2] > 0


def storeys(material=None):
    """A wall stands on the middle of the lower slab's span, along it, and carries nothing."""
    site = two_walls()
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    site.box("IfcWall", "U", (-0.1, 5.1), about(1.5, 0.2), (3.2, 6), material, True)
    return site


@pytest.mark.parametrize("material", [None, MASONRY])
def test_a_slab_does_not_hang_from_a_wall_that_is_built_on_it(tmp_path, material):
    """It keeps at least the g l^2 / 8 that it had before, and at most the wall's weight more."""
    site = storeys(material)
    s = site.solved(tmp_path)
    settled = s.solution.combination({"self weight": 1.35})
    assert settled.stands
    moment = -settled.forces.strip(s["S"], (2.5, 0, 3.1), (2.5, 3, 3.1))[0, 0] / 1.35
    assert 0.98 * 5 * 25 / 8 < moment < (5 + 14 / 3) * 25 / 8
    with pytest.raises(AssemblyError, match="without stages"):
        s.solution.combination({"self weight": 1}, second_order=True)


def test_masonry_lets_go_of_the_slab_under_it(tmp_path):
    s = storeys(MASONRY).solved(tmp_path)
    (link,) = s.links("U", "S")
    factors = {"self weight": 1, "imposed A": 3}
    closed = s.forces.stations(link)[0].forces[..., 2]
    assert (closed[WEIGHT] + 3 * closed[IMPOSED]).min() < -1
    assert s.solution.combination(factors).forces.stations(link)[0].forces[..., 2].min() >= -1e-6


def pad(turn, offset):
    site = Site(turn)
    site.box("IfcFooting", "F", about(0, 2), about(0, 1.5), (-0.6, 0))
    site.column("C", offset, 0, (0, 1))
    site.given("IfcColumn", "imposed_kN = 300")
    return site


@pytest.mark.parametrize("turn", [0, 37])
def test_an_eccentric_footing_lifts_at_its_heel(tmp_path, turn):
    """Beyond the kern, the pressure is a triangle 3 (a / 2 - e) long."""
    site = pad(turn, 0.6)
    s = site.solved(tmp_path)
    settled, (soil,) = s.solution.combination({"imposed A": 1}), s.links("F")
    (stations,) = settled.forces.stations(soil)
    x, pressure = stations.points @ site.at(1, 0, 0), stations.forces[0, :, 2] / stations.sizes
    assert settled.stands
    assert pressure == approx(np.maximum(x + 0.2, 0) / 1.2 * 2 * 300 / 1.8, abs=0.02 * 333)


def test_a_footing_that_tips_is_named(tmp_path):
    site = pad(0, 0.6)
    site.box("IfcBeam", "B", (0.45, 4), about(0, 0.3), (1, 1.5))
    site.given("IfcBeam", "finishes_kN_m = 40")
    s = site.solved(tmp_path)
    settled = s.solution.combination({"self weight": 1, "finishes": 1})
    assert not settled.stands
    assert s["F"] in settled.lifted


def test_a_floor_on_soil_does_not_relieve_the_footings(tmp_path):
    site = pad(0, 0)
    site.box("IfcSlab", "S", (1, 5), (-2, 2), (-0.15, 0), PredefinedType="BASESLAB")
    s = site.solved(tmp_path)
    assert s.reaction("F", "ground")[IMPOSED] == approx(300)


def test_the_load_of_what_cannot_be_idealised_is_handed_on(tmp_path):
    """A wall that leans, between two slabs, and a sliver."""
    site = two_walls()
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    site.swept("IfcWall", "Leaning", [(2, 3.2), (2.2, 3.2), (2.5, 5), (2.3, 5)], (0, 3))
    site.box("IfcSlab", "Cap", (1.9, 2.9), (0, 3), (5, 5.2))
    site.box("IfcColumn", "Sliver", (1, 1.008), (1, 1.3), (3.2, 5), None, True)
    s = site.solved(tmp_path)
    assert {m.label for m in s.model.unfit} == {"Leaning", "Sliver"}
    assert s["Leaning"] in s.model.doubts[s["S"]]
    assert s.model.doubts[s["Cap"]] == (s["Leaning"],)
    weight = 25 * 3 * (5.2 * 0.2 + 0.2 * 1.8 + 0.2 + 0.0008 * 1.8)
    assert s.reaction("S", "W0")[WEIGHT] + s.reaction("S", "W5")[WEIGHT] == approx(weight)
    with pytest.raises(Unfit, match="sliver"):
        s.forces.motion(s["Sliver"], (1, 1, 4))


def test_halving_the_mesh_leaves_the_sample_frame_as_it_is():
    coarse, fine = (Solved(SAMPLES / "frame.ifc", size=size) for size in (0.7, 0.35))
    assert not fine.model.unfit
    for read in (
        lambda s: s.forces.sagging(s["Beam 2B.1"], (7.5, 4.5, 3), 2).sum(),
        lambda s: s.forces.section(s["Column B2.1"], (5, 4.5, 1))[:, N].sum(),
    ):
        assert read(coarse) == approx(read(fine), rel=0.03)


def fault(name):
    if not (FAULTS / name).is_dir():
        pytest.skip("the shared faults are not here")
    return Solved(FAULTS / name / "model.ifc")


def test_the_story_of_the_ledge():
    """The slab bears on the ledge, 0.215 m from the centroid, and twists the beam."""
    s = fault("ledge-beam-no-torsion")
    (link,) = s.links("S", "B")
    (beam,) = s.model.pieces[s["B"]]
    lever = link.seat.ends[0, 0] - beam.ends[0, 0]
    torques = s.forces.along(beam, np.array([0.5, 7.5]))[WEIGHT, :, T]
    assert lever == approx(0.215, abs=0.015)
    assert abs(torques).min() > 0.5 * lever * s.reaction("S", "B")[WEIGHT] / 2


def test_the_story_of_the_lifted_footing():
    s = fault("lifted-footing-passes")
    assert s["F1"] in s.solution.combination({"self weight": 1}).lifted


def test_the_story_of_the_narrow_ribs():
    """150 kNm in all."""
    s = fault("narrow-ribs-unchecked")
    ribs = [piece for piece in s.model.pieces[s["S"]] if piece.is_rib]
    moments = sum(s.forces.sagging(s["S"], rib.ends.mean(axis=0), 0.504) for rib in ribs)
    assert len(ribs) == 5
    assert 1.35 * moments[:2].sum() + 1.5 * moments[2:].sum() == approx(150, rel=0.03)


def test_the_story_of_the_lost_pattern():
    """With the back span alone loaded, the edge beam's line takes 2.15 q per metre."""
    s = fault("pattern-lost-edge-beam")
    own, case = s.context.actions.own[s["S"]], CASES.index("imposed E")
    back = own.where(own.points[:, 0] < 4)
    loads = placed(s.model.pieces[s["S"]], s.model.parts, on_top(s["S"], back.points), back.forces)
    pattern = Case("back span", "imposed", [load for n, load in loads if n == case])
    forces = Solution(s.model, [pattern]).forces
    carried = sum(forces.reactions(s[name])["ground"][-1, 2] for name in ("C1", "C2"))
    assert carried == approx(2.15 * 7.5 * np.ptp(s["S"].solid.points[:, 1]), rel=0.03)


def test_a_slab_spans_the_way_that_it_is_told_to(tmp_path):
    site = two_walls()
    site.box("IfcWall", "Along", (0.1, 4.9), (0, 0.2), (0, 3))
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    site.given("IfcSlab", 'spans = "x"')
    s = site.solved(tmp_path)
    assert s.kinds("S", "Along") == {"idle"}
    assert sagging(s, site, "S", 2.5)[IMPOSED] == approx(12.5, rel=0.02)


def test_hinged_slabs_are_simple_spans(tmp_path):
    site = two_walls()
    site.box("IfcWall", "W10", about(10, 0.2), (0, 3), (0, 3))
    site.box("IfcSlab", "S", (-0.1, 5), (0, 3), (3, 3.2))
    site.box("IfcSlab", "S2", (5, 10.1), (0, 3), (3, 3.2))
    site.given("IfcSlab", 'joints = "hinged"')
    s = site.solved(tmp_path, Purpose.SWAY)
    assert sagging(s, site, "S", 2.5)[IMPOSED] == approx(12.5, rel=0.02)


def test_a_floor_whose_supports_are_in_another_file_is_not_idealised(tmp_path):
    site = two_walls()
    site.project = site.project.replace("\n", "\n[supports]\npartial = true\n", 1)
    site.box("IfcSlab", "S", (-0.1, 5.1), (0, 3), (3, 3.2))
    site.box("IfcSlab", "Afloat", (8, 13), (0, 3), (6, 6.2))
    s = site.solved(tmp_path)
    assert "files that were not given" in s.model.unfit[s["Afloat"]]
    assert s.model.loads.past.total[WEIGHT] == approx(75)
