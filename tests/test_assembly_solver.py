"""Substructures, mechanisms and joints that open."""

import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.spatial.transform import Rotation
from shapely import box

from assembly_models import (
    SLENDER,
    E,
    X,
    Y,
    Z,
    along,
    assert_balanced,
    at,
    bar,
    held,
    panel,
    settled,
)
from loadpath.analysis.assembly import contact
from loadpath.analysis.assembly.problem import (
    HINGED,
    PINNED,
    AreaLoad,
    AssemblyError,
    Bar,
    Joint,
    LineLoad,
    Place,
    PointLoad,
    Section,
)
from loadpath.analysis.assembly.solver import Solver

SOIL = (1e4, 1e4, 3e4, 0, 0, 0)
STIFF = Section(10, 10, 10, 10)


def on_soil(part, shape, z=0.0):
    return Joint(part, None, Place(z * Z, np.eye(3), shape), SOIL, bearing=True)


def tower(storeys, grouped):
    """Slabs on a wall, a beam and two columns, on a raft. The wind lifts a part of the raft."""
    below = panel((0, 0, 0), X, Y, (4, 3), 0.4, "raft", size=0.9)
    parts, joints, weight, wind = [below], [on_soil(below, box(0, 0, 4, 3), -0.2)], [], []
    for storey in range(storeys):
        z, group = 3.1 * storey, (storey + 1) * grouped
        slab = panel((0, 0, z + 3.1), X, Y, (4, 3), 0.2, size=0.9, group=group)
        wall = panel((0.1, 0, z + 0.1), Y, Z, (3, 2.9), 0.2, size=0.7, group=group)
        beam = bar((3.8, 0, z + 2.8), (3.8, 3, z + 2.8), group=group)
        parts += [slab, wall, beam]
        joints += [
            along(wall.origin, wall.origin + 3 * Y, wall, below, width=0.2),
            along((0.1, 0, z + 3), (0.1, 3, z + 3), slab, wall, HINGED),
            along(beam.start + 0.2 * Z, beam.end + 0.2 * Z, slab, beam, width=0.3),
        ]
        for y in (0.2, 2.8):
            parts.append(column := bar((3.8, y, z + 0.1), (3.8, y, z + 2.6), group=group))
            foot = Place(column.start, np.eye(3), box(-0.2, -0.15, 0.2, 0.15))
            joints += [Joint(column, below, foot), at(column.end, beam, column)]
        weight.append(AreaLoad(slab, -10 * Z))
        wind.append(PointLoad(slab, (2, 1, z + 3.1), (12, 2, 0)))
        below = slab
    return parts, joints, [weight, wind]


def results(parts, joints, cases, mapper=map):
    solver = Solver(parts, joints, mapper)
    linear = solver.solve(cases)
    assert_balanced(linear)
    state = solver.settle(linear, [1, 1], second_order=True)
    assert state.stands and (state.response.joint(joints[0]).forces[0, :, 2] == 0).any()
    values = [
        linear.bar(parts[4]).forces([0, 1]),
        state.response.bar(parts[3]).forces([0.7, 1.5]),
        state.response.panel(parts[1]).forces(np.array([[2, 1.0]])),
        state.response.joint(joints[1]).forces,
        [solver.sway(state).factor],
    ]
    return solver, state, np.concatenate([np.ravel(each) for each in values])


@pytest.fixture(scope="module")
def as_one():
    return results(*tower(4, False))[2]


def test_substructures_equal_one_matrix(as_one):
    def elsewhere(work, tasks):
        return [pickle.loads(pickle.dumps(work(pickle.loads(pickle.dumps(t))))) for t in tasks]

    solver, state, values = results(*tower(4, True), elsewhere)
    assert values == pytest.approx(as_one, rel=1e-4, abs=1e-3)
    # The raft, the first and the last storey, and the two between as one. Then only the raft.
    assert (solver.factorisation.condensations, state.factorisation.condensations) == (4, 1)


def test_turning_and_moving_changes_nothing(as_one):
    turn, shift = Rotation.random(random_state=2).as_matrix(), np.array([400, -700, 90])

    def placed(thing):
        return replace(thing, origin=turn @ thing.origin + shift, axes=thing.axes @ turn.T)

    def moved(part):
        if isinstance(part, Bar):
            ends = {"start": turn @ part.start + shift, "end": turn @ part.end + shift}
            return replace(part, **ends, up=turn @ part.up)
        return replace(part, facet=placed(part.facet))

    parts, joints, (weight, wind) = tower(4, True)
    new = {None: None} | {part: moved(part) for part in parts}
    joints = [
        replace(j, first=new[j.first], second=new[j.second], place=placed(j.place)) for j in joints
    ]
    weight = [AreaLoad(new[each.part], turn @ each.force) for each in weight]
    wind = [PointLoad(new[w.part], turn @ w.at + shift, turn @ w.force) for w in wind]
    values = results([new[part] for part in parts], joints, [weight, wind])[2]
    assert values == pytest.approx(as_one, rel=1e-3, abs=5e-3)


def test_a_pinned_frame_is_named_and_the_rest_is_solved():
    left, right = (bar((x, 0, 0), (x, 0, 3), name="column") for x in (0, 5))
    beam, sound = bar(left.end, right.end, name="beam"), bar(9 * X, 11 * X, name="sound", group=1)
    loose = panel((0, 9, 0), X, Y, (1, 1), 0.2, "loose", group=2)
    joints = [at(each.start, each, None, held("xyzXZ")) for each in (left, right)]
    joints += [at(each.end, beam, each, held("xyzXZ")) for each in (left, right)]
    solver = Solver([left, right, beam, sound, loose], [*joints, at(sound.start, sound)])
    frame, floating = solver.mechanisms
    assert (frame.parts, len(frame.props)) == ((left, right, beam), 1)
    assert (floating.parts, len(floating.props)) == ((loose,), 6)
    gravity = [LineLoad(each, each.start, each.end, -8 * Z) for each in (beam, sound)]
    response = solver.solve([gravity, [PointLoad(beam, beam.start, X)], [AreaLoad(loose, -5 * Z)]])
    assert response.bar(beam).forces(2.5)[0, 0, 4] == pytest.approx(-25, rel=1e-5)
    assert response.bar(sound).forces(0)[0, 0, 4] == pytest.approx(16, rel=1e-5)
    assert abs(response.held(frame)[:, 0]) == pytest.approx([0, 3, 0], abs=1e-5)
    assert response.held(floating)[2, abs(response.held(floating)[2]).argmax()] == pytest.approx(5)
    assert response.reaction()[:, 2] == pytest.approx([56, 0, 0], abs=1e-5)


def test_many_mechanisms():
    """Each bar between two balls can spin, and only that."""
    bars = [bar((0, n, 0), (3, n, n / 9)) for n in range(40)]
    joints = [at(end, each, None, PINNED) for each in bars for end in (each.start, each.end)]
    found = Solver(bars, joints).mechanisms
    assert [(each.parts, len(each.props)) for each in found] == [((each,), 1) for each in bars]


@pytest.mark.parametrize(("rise", "moving"), [(0, 1), (0.02, 0)])
def test_three_hinges_in_a_line(rise, moving):
    left, right = bar((0, 0, 0), (3, 0, rise)), bar((3, 0, rise), (6, 0, 0))
    hinge = held("xyzXZ")
    joints = [at(left.start, left, None, hinge), at(right.end, right, None, hinge)]
    assert (
        len(Solver([left, right], [*joints, at(left.end, left, right, hinge)]).mechanisms) == moving
    )


def test_a_soft_structure_is_no_mechanism():
    """A mast of sixty bars: P H^3 / 3 EI."""
    bars = [bar(3 * n * Z, 3 * (n + 1) * Z, size=3) for n in range(60)]
    joints = [at(each.start, each, below) for each, below in zip(bars, [None, *bars], strict=False)]
    solver = Solver(bars, joints)
    assert solver.mechanisms == ()
    tip = solver.solve([[PointLoad(bars[-1], 180 * Z, X)]]).motion(bars[-1], 180 * Z)[0, 0, 0]
    assert tip == pytest.approx(180**3 / (3 * E * SLENDER.inertia_y), rel=1e-3)


def test_numbers_that_cannot_be_trusted_are_refused():
    hair = bar(0 * X, 9 * X, Section(1e-6, 1e-13, 1e-13, 1e-13))
    stub = bar(hair.end, 9.03 * X, STIFF)
    with pytest.raises(AssemblyError, match="differ too widely"):
        solver = Solver([hair, stub], [at(hair.start, hair), at(hair.end, stub, hair)])
        solver.solve([[PointLoad(stub, stub.end, Z)]])


def footing(kind):
    if kind == "bar":
        return bar((0, 0, 0), (0, 0, 1), STIFF)
    return panel((0, 0, 0), X, Y, box(-1.5, -1, 1.5, 1), 2.0, size=0.5)


@pytest.mark.parametrize("kind", ["bar", "panel"])
@pytest.mark.parametrize("e", [0.3, 0.8, 1.1])
def test_rigid_footing(kind, e):
    """In the kern, p = N / A + M / W. Beyond it, a triangle 3 (L / 2 - e) long carries N."""
    pad = footing(kind)
    soil = on_soil(pad, box(-1.5, -1, 1.5, 1))
    _, state = settled([pad], [soil], PointLoad(pad, (e, 0, 0), -600 * Z))
    assert state.stands
    assert_balanced(state.response)
    found, length = state.response.joint(soil), 3 * (1.5 - e)
    x = found.points[:, 0]
    expected = (
        100 + 600 * e / 4.5 * x if e < 0.5 else 600 / length * (1 - (1.5 - x) / length).clip(0)
    )
    assert found.forces[0, :, 2] / found.sizes == pytest.approx(expected, abs=0.02 * expected.max())


@pytest.mark.parametrize(
    ("point", "force", "stands"),
    [((1.45, 0, 0), -1, True), ((1.51, 0, 0), -1, False), ((1.4, 0.9, 0), -1, True),
     ((0.2, -1.1, 0), -1, False), ((0, 0, 0), 1, False)],
)  # fmt: skip
def test_a_footing_overturns_when_the_load_leaves_it(point, force, stands):
    pad, other = footing("bar"), panel((0, 0, 0), X, Y, box(5, 0, 8, 2), 2.0, group=1)
    soils = [on_soil(pad, box(-1.5, -1, 1.5, 1)), on_soil(other, box(5, 0, 8, 2))]
    loads = PointLoad(pad, point, 600 * force * Z), PointLoad(other, (7.5, 1, 0), -600 * Z)
    _, state = settled([pad, other], soils, *loads)
    assert state.converged and state.stands == stands
    assert (state.lifted, state.anchored) == (((), ()) if stands else ((pad,), (soils[0],)))
    assert_balanced(state.response)
    assert state.response.joint(soils[1]).forces[0, :, 2].min() > -1e-5


@pytest.mark.parametrize(
    ("far_end", "tip", "stands"), [(0, 9.5, True), (0, 10.5, False), (1.5, 12, False)]
)
def test_a_slab_tips_on_its_bearings(far_end, tip, stands):
    """20 kN at 1 m against the tip's load at 2 m. A lifted bearing holds no shear at any level."""
    slab = panel((0, 0, 0), X, Y, (4, 2), 0.3)
    seats = [
        along((x, 0, z), (x, 2, z), slab, None, PINNED, bearing=True)
        for x, z in ((0, far_end), (2, 0))
    ]
    _, state = settled(
        [slab], seats, PointLoad(slab, (1, 1, 0), -20 * Z), PointLoad(slab, (4, 1, 0), -tip * Z)
    )
    assert (state.stands, state.lifted) == (stands, () if stands else (slab,))
    if not far_end:
        assert state.response.joint(seats[0]).total()[0, 2] == pytest.approx(10 - tip, rel=1e-4)


@pytest.mark.parametrize("full_steps", [0, 12])
@pytest.mark.parametrize("seed", range(4))
def test_a_beam_on_bearings_against_least_complementary_energy(seed, full_steps, monkeypatch):
    """The force method with a cantilever's flexibilities, and scipy's NNLS to forbid tension."""
    monkeypatch.setattr(contact, "_FULL_STEPS", full_steps)
    random = np.random.default_rng(seed)
    x = np.arange(1, 13) + random.uniform(-0.3, 0.3, 12)
    at_x, down = random.uniform(0, 13, 5), random.uniform(-40, 100, 5)
    beam = bar(0 * X, 13 * X)
    seats = [at(each * X, beam, None, held("z"), bearing=True) for each in x]
    load = PointLoad(beam, np.outer(at_x, X), np.outer(-down, Z))
    _, state = settled([beam], [at(0 * X, beam), *seats], load)

    def flexibility(a, b):
        near, far = np.minimum(a[:, None], b), np.maximum(a[:, None], b)
        return near**2 * (3 * far - near)

    lower = np.linalg.cholesky(flexibility(x, x))
    expected = nnls(lower.T, np.linalg.solve(lower, flexibility(x, at_x) @ down), maxiter=999)[0]
    assert state.stands and (expected == 0).any()
    found = [state.response.joint(seat).forces[0, 0, 2] for seat in seats]
    assert found == pytest.approx(expected, abs=5e-3 * expected.max())


@pytest.mark.parametrize("seed", range(6))
def test_a_stack_of_loose_slabs(seed):
    """Statics: it stands if the resultant on every seat falls between that seat's two bearings."""
    random = np.random.default_rng(seed)
    slabs = [panel((-2, -1, 0.2 * n), X, Y, (4, 2), 0.2, size=1, group=n) for n in range(4)]
    seats = [
        along((x, -1, 0.2 * n - 0.1), (x, 1, 0.2 * n - 0.1), slab, below, PINNED, bearing=True)
        for n, (slab, below) in enumerate(zip(slabs, [None, *slabs], strict=False))
        for x in (-0.6, 0.6)
    ]
    x, down = random.uniform(-1.2, 1.2, 4), random.uniform(10, 50, 4)
    loads = [PointLoad(s, (x[n], 0.1, 0.2 * n), -down[n] * Z) for n, s in enumerate(slabs)]
    _, state = settled(slabs, seats, *loads)
    outside = abs(np.cumsum((x * down)[::-1]) / np.cumsum(down[::-1])) > 0.6
    assert state.converged and state.stands == (not outside.any())
    assert_balanced(state.response)
    for seat in set(seats) - set(state.anchored):
        assert state.response.joint(seat).forces[0, :, 2].min() > -1e-4


@pytest.mark.parametrize("e", [0.04, 0.09])
def test_a_wall_on_a_bed_of_mortar(e):
    """Of a triangle of pressure 3 (t / 2 - e) wide, or a full bed in the kern, follows the tilt."""
    slab = panel((0, -1, -0.5), X, Y, (4, 2), 1.0)
    wall = panel((0, 0, 0), X, Z, (4, 2), 0.3, poisson=0, group=1)
    bed = along(0 * X, 4 * X, wall, slab, (1e5, 1e5, 1e5, 0, 0, 0), width=0.3, bearing=True)
    joints = [bed, along(-0.5 * Z, (4, 0, -0.5), slab)]
    _, state = settled([slab, wall], joints, LineLoad(wall, (0, e, 2), (4, e, 2), -100 * Z))
    tilt = 100 * e * 12 / 0.3**3 if e < 0.05 else 200 / (3 * (0.15 - e)) ** 2
    assert state.stands
    assert -state.response.joint(bed).gaps[0, :, 3] == pytest.approx(tilt / 1e5, rel=0.05)


def test_the_corners_of_a_loose_slab_lift():
    """Held down, each would pull 0.065 q a^2 (Timoshenko's table 8)."""
    slab = panel((0, 0, 0), X, Y, (5, 5), 0.15, size=0.3)
    corners = np.array([(0, 0, 0), (5, 0, 0), (5, 5, 0), (0, 5, 0), (0, 0, 0)], float)
    seats = [along(*corners[n : n + 2], slab, None, PINNED, bearing=True) for n in range(4)]
    solver = Solver([slab], seats)
    linear = solver.solve([[AreaLoad(slab, -10 * Z)]])
    state = solver.settle(linear, [1])
    assert state.stands and linear.joint(seats[0]).forces[0, 0, 2] < 0
    assert_balanced(state.response)
    for seat, end in product(seats, (0, -1)):
        found = state.response.joint(seat)
        assert found.forces[0, end, 2] == 0 and found.gaps[0, end, 2] > 0
        assert found.forces[0, :, 2].min() >= 0


def test_second_order_effects_overturn_a_mast():
    """On rigid soil e = 1.3 m would do. Its own tilt on the real soil takes it past the toe."""
    mast = bar(0 * X, 20 * Z, STIFF)
    solver = Solver([mast], [on_soil(mast, box(-1.5, -1, 1.5, 1))])
    cases = solver.solve(
        [[PointLoad(mast, mast.end, -600 * Z)], [PointLoad(mast, mast.end, 30 * X)]]
    )
    assert solver.settle(cases, [1, 1.3]).stands
    assert not solver.settle(cases, [1, 1.3], second_order=True).stands
    # Within the kern it is a rigid mast on a spring of k I: M = M_1 / (1 - N H / k I).
    state = solver.settle(cases, [1, 0.3], second_order=True)
    assert -state.response.reaction()[0, 4] == pytest.approx(180 / (1 - 12e3 / 135e3), rel=1e-3)
