"""Bars against closed forms."""

import numpy as np
import pytest

from assembly_models import INF, SLENDER, E, G, X, Y, Z, along, at, bar, held, settled, solved
from loadpath.analysis.assembly.problem import (
    PINNED,
    AssemblyError,
    Bar,
    LineLoad,
    PointLoad,
    Section,
)
from loadpath.analysis.assembly.solver import Solver

EI = E * SLENDER.inertia_y
DEEP = Section(0.24, 0.0128, 0.0018, 0.0055, 0.2, 0.2)


def near(expected, rel=1e-3):
    return pytest.approx(expected, rel=rel, abs=rel * 0.1 * np.abs(expected).max())


def test_timoshenko_cantilever():
    """Gere and Timoshenko: P L^3 / 3 EI + P L / G A_s, T L / GJ and N L / EA."""
    beam = bar((0, 0, 0), (2, 0, 0), DEEP)
    load = PointLoad(beam, beam.end, (50, 10, -100), (7, 0, 0))
    field = solved([beam], [at(beam.start, beam)], load).bar(beam)
    sideways, down = (8 / (3 * E * each) + 2 / (G * 0.2) for each in (0.0018, 0.0128))
    tip = [50 * 2 / (E * 0.24), 10 * sideways, -100 * down, 7 * 2 / (G * 0.0055)]
    assert field.motion(2)[0, 0, :4] == pytest.approx(tip, rel=2e-3)
    assert field.forces(0.3)[0, 0] == near([50, 10, -100, 7, 170, 17], 1e-6)


def test_a_sag_between_nodes_is_exact():
    """Gere and Timoshenko: q x (L^3 - 2 L x^2 + x^3) / 24 EI + M / G A_s."""
    beam, x = bar((0, 0, 0), (6, 0, 0), DEEP, size=6), np.array([0.4, 2.2, 3.7])
    joints = [at(beam.start, beam, None, held("xyzX")), at(beam.end, beam, None, held("yz"))]
    field = solved([beam], joints, LineLoad(beam, beam.start, beam.end, -10 * Z)).bar(beam)
    moment = 10 * x * (6 - x) / 2
    sag = 10 * x * (216 - 12 * x**2 + x**3) / (24 * E * 0.0128) + moment / (G * 0.2)
    assert -field.motion(x)[0, :, 2] == near(sag, 3e-4)
    assert -field.forces(x)[0, :, 4] == near(moment, 1e-8)


def test_fixed_end_forces():
    """P a b^2 / L^2 and P a^2 b / L^2 under a point; q L^2 / 30 and / 20 under a triangle."""
    beam = bar((0, 0, 0), (6, 0, 0))
    cases = [
        [PointLoad(beam, (1.7, 0, 0), -10 * Z)],
        [LineLoad(beam, beam.start, beam.end, 0 * Z, -10 * Z)],
        [LineLoad(beam, beam.end, beam.start, -10 * Z, 0 * Z)],
    ]
    response = Solver([beam], [at(beam.start, beam), at(beam.end, beam)]).solve(cases)
    point, *triangles = response.bar(beam).forces([0, 6])[..., 4]
    assert point == near([10 * 1.7 * 4.3**2 / 36, 10 * 1.7**2 * 4.3 / 36])
    assert np.array(triangles) == near(np.array([[12, 18]] * 2))
    before, after = (response.bar(beam).forces(1.7, side)[0, 0, 2] for side in (False, True))
    assert after - before == pytest.approx(10)
    both = response.combined([[2, 0.5, 0]]).bar(beam).forces(0)[0, 0, 4]
    assert both == near(2 * point[0] + 6)


def test_a_release_and_rigid_end_offsets():
    """A propped cantilever has q L^2 / 8. An arm adds its shear times its reach."""
    beam = bar((0.4, 0, 0), (5.4, 0, 0))
    joints = [at((0, 0, 0), beam), at(beam.end, beam, None, PINNED)]
    response = solved([beam], joints, LineLoad(beam, beam.start, beam.end, -8 * Z))
    assert response.bar(beam).forces([0, 5])[0, :, 4] == near([25, 0])
    assert response.joint(joints[0]).total()[0] == near([0, 0, 25, 0, -25 - 0.4 * 25, 0])


def test_a_load_on_a_ledge_twists_the_beam():
    """Statics: each end takes q e L / 2."""
    beam = bar((0, 0, 0), (7.6, 0, 0))
    load = LineLoad(beam, (0, 0.215, -0.2), (7.6, 0.215, -0.2), -57 * Z)
    field = solved([beam], [at(beam.start, beam), at(beam.end, beam)], load).bar(beam)
    assert field.forces([0, 1.9, 7.6])[0, :, 3] == near(57 * 0.215 * np.array([-3.8, -1.9, 3.8]))


def test_beam_on_elastic_foundation():
    """Hetenyi's infinite beam: w = P beta / 2 k and M = P / 4 beta."""
    beam, k = bar((0, 0, 0), (30, 0, 0)), 2e4 * 0.6
    soil = along((0, 0, -0.2), (30, 0, -0.2), beam, None, (1, 1e4, 2e4, 0, 0, 0), width=0.6)
    field = solved([beam], [soil], PointLoad(beam, (14.8, 0, 0), -100 * Z)).bar(beam)
    beta = (k / (4 * EI)) ** 0.25
    assert -field.motion(14.8)[0, 0, 2] == near(100 * beta / (2 * k), 5e-3)
    assert -field.forces(14.8)[0, 0, 4] == near(100 / (4 * beta), 5e-3)


@pytest.mark.parametrize(
    ("foot", "head", "length"),
    [("xyzXYZ", "", 2), ("xyzZ", "xy", 1), ("xyzXYZ", "xy", 0.6992), ("xyzXYZ", "xyXY", 0.5)],
)
def test_euler_cases(foot, head, length):
    column = bar((0, 0, 0), (0, 0, 4))
    joints = [at(column.start, column, None, held(foot)), at(column.end, column, None, held(head))]
    solver, state = settled([column], joints, PointLoad(column, column.end, -100 * Z))
    weak, strong = solver.buckling(state, 2)
    euler = np.pi**2 * E * np.array([0.9e-3, 1.6e-3]) / (4 * length) ** 2 / 100
    assert [weak.factor, strong.factor] == near(euler, 3e-3)
    shape = np.abs(weak.shape.motion(column, [0, 0, 2.0])[0, 0])
    assert shape[0] < 1e-3 * shape[1]


def test_shear_lowers_the_buckling_load():
    """Engesser: P_e / (1 + P_e / G A_s)."""
    column = bar((0, 0, 0), (0, 0, 4), Section(0.12, 1e-3, 2e-3, 1e-3, 1e-3, 1e-3))
    solver, state = settled([column], [at(column.start, column)], PointLoad(column, column.end, -Z))
    euler = np.pi**2 * E * 1e-3 / 64
    assert solver.sway(state).factor == near(euler / (1 + euler / (G * 1e-3)), 3e-3)


def test_a_tie_does_not_buckle():
    rod = bar((0, 0, 4), (0, 0, 0))
    solver, state = settled([rod], [at(rod.start, rod)], PointLoad(rod, rod.end, -100 * Z))
    assert solver.buckling(state) == () and solver.sway(state) is None


def test_a_rigid_arm_adds_to_the_sway():
    """A rigid column on a spring buckles at P = c / H, and H includes the arm."""
    column = bar((0, 0, 1), (0, 0, 4), Section(1, 1, 1, 1))
    foot = at((0, 0, 0), column, None, (INF, INF, INF, 4000, 8000, INF))
    loads = PointLoad(column, column.end, (1, 0, -500))
    solver, state = settled([column], [foot], loads, second_order=True)
    assert solver.sway(state).factor == near(2)
    sway = 4 * 4 / (8000 - 500 * 4)
    assert abs(state.response.bar(column).forces(0)[0, 0, 4]) == near(3 + 500 * sway * 3 / 4)


def portal(x=0.0):
    """Pinned feet, held out of its plane."""
    stiff = Section(50, 1.6e-3, 1, 1)
    left, right = (bar((x + each, 0, 0), (x + each, 0, 4), stiff) for each in (0, 4))
    beam = bar(left.end, right.end, stiff)
    joints = [at(each.start, each, None, held("xyzXZ")) for each in (left, right)]
    joints += [at(each.end, beam, each) for each in (left, right)]
    return (
        [left, right, beam],
        joints,
        [PointLoad(each, each.end, -100 * Z) for each in (left, right)],
    )


PORTAL = 1.3496**2 * EI / 16 / 100
"""Timoshenko and Gere, 2.4: k h tan(k h) = 6 for equal members."""


def test_the_sway_factor_is_told_from_the_buckling_of_struts():
    parts, joints, loads = portal()
    for number in range(30):
        inertia = 1e-6 * (1 + number)
        strut = bar((9 + number, 0, 0), (9 + number, 0, 4), Section(0.01, inertia, inertia, 1e-5))
        parts.append(strut)
        joints += [
            at(strut.start, strut, None, held("xyzZ")),
            at(strut.end, strut, None, held("xy")),
        ]
        loads.append(PointLoad(strut, strut.end, -10 * Z))
    solver, state = settled(parts, joints, *loads)
    assert solver.buckling(state)[0].factor == near(np.pi**2 * E * 1e-6 / 16 / 10, 3e-3)
    sway = solver.sway(state)
    assert sway.factor == near(PORTAL, 3e-3)
    assert abs(sway.shape.motion(parts[2], parts[2].end)[0, 0, 0]) == near(1, 0.01)


def test_a_leaning_column_lowers_the_sway_factor():
    """A cantilever that also steadies an equal load: tan(k h) / k h = 2, so k h = 1.1656."""
    section = Section(5, 1.6e-3, 1, 1)
    mast = bar((0, 0, 0), (0, 0, 4), section)
    strut = bar((3, 0, 0), (3, 0, 4), Section(0.1, 1e-5, 1e-5, 1e-5))
    link = bar(mast.end, strut.end, section)
    joints = [at(mast.start, mast), at(strut.start, strut, None, held("xyzZ"))]
    joints += [at(mast.end, link, mast, held("xyzXZ")), at(strut.end, link, strut, PINNED)]
    loads = [PointLoad(each, each.end, -100 * Z) for each in (mast, strut)]
    solver, state = settled([mast, strut, link], joints, *loads)
    assert solver.sway(state).factor == near(1.1656**2 * EI / 16 / 100, 3e-3)


def test_second_order_cantilever():
    """Timoshenko and Gere, chapter 1: M = H sin(k s) / (k cos(k L)), s from the tip."""
    column, x = bar((0, 0, 0), (0, 0, 4)), np.array([0, 1.3, 4])
    joints, load = [at(column.start, column)], PointLoad(column, column.end, (10, 0, -3000))
    _, state = settled([column], joints, load, second_order=True)
    k = np.sqrt(3000 / EI)
    moments = 10 * np.sin(k * (4 - x)) / (k * np.cos(4 * k))
    assert state.stands
    assert -state.response.bar(column).forces(x)[0, :, 4] == near(moments)
    assert state.response.reaction()[0, 4] == near(-moments[0])
    with pytest.raises(AssemblyError, match="linear"):
        state.response.combined([[2]])


@pytest.mark.parametrize(("share", "buckled"), [(0.97, False), (1.03, True)])
def test_a_frame_beyond_its_critical_load_does_not_stand(share, buckled):
    """Though its load is symmetric and starts no sway."""
    parts, joints, loads = portal()
    solver = Solver(parts, joints)
    state = solver.settle(solver.solve([loads]), [share * PORTAL], second_order=True)
    assert (state.buckled, state.stands) == (buckled, not buckled)


@pytest.mark.parametrize(
    "wrong",
    [
        Bar("B7", X, X, SLENDER, E, G),
        Bar("B7", X, X + Z, SLENDER, E, G),
        Bar("B7", X, Y, Section(0.1, 0, 1, 1), E, G),
        Bar("B7", X, Y, Section(0.1, 1, 1, 1, np.nan), E, G),
    ],
)
def test_a_bad_bar_is_named(wrong):
    with pytest.raises(AssemblyError, match="B7") as raised:
        Solver([wrong], [at(X, wrong)])
    assert raised.value.part == "B7"
