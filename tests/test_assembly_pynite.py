"""Seeded random structures, typed into PyNite as well."""

from itertools import pairwise, product

import numpy as np
import pytest
from Pynite import FEModel3D
from scipy.linalg import eigh

from assembly_models import E, G, X, Y, Z, along, at, bar, held, panel, settled, solved
from loadpath.analysis.assembly.problem import (
    CAST,
    PINNED,
    AreaLoad,
    Joint,
    LineLoad,
    Place,
    PointLoad,
    Section,
)
from loadpath.analysis.assembly.problem import axes_of as axes

COMBO = "Combo 1"


class Twin:
    """One structure in both programs. At a node, each bar is tied to the first that came there."""

    def __init__(self, seed):
        self.random, self.model = np.random.default_rng(seed), FEModel3D()
        self.model.add_material("m", E, G, 0.2, 0)
        self.bars, self.joints, self.loads, self.first, self.points = [], [], [], {}, {}

    def node(self, key, point):
        self.points[key] = np.array(point, float)
        self.model.add_node(str(key), *self.points[key])

    def member(self, a, b, pinned=False, pieces=1):
        name, (width, depth) = f"{a}-{b}", self.random.uniform(0.2, 0.45, 2)
        inertias = width * depth**3 / 12, depth * width**3 / 12
        section = Section(width * depth, *inertias, 1.5 * min(inertias))
        self.model.add_section(name, section.area, *inertias, section.torsion)
        for n, point in enumerate(np.linspace(self.points[a], self.points[b], pieces + 1)[1:-1]):
            self.model.add_node(f"{name}/{n}", *point)
        self.model.add_member(name, str(a), str(b), "m", name, self.random.uniform(0, 90))
        up = self.model.members[name].T()[2, :3]
        self.bars.append(new := bar(self.points[a], self.points[b], section, name, up=up))
        for key in (a, b):
            if self.first.setdefault(key, new) is not new:
                self.joints.append(
                    at(self.points[key], new, self.first[key], PINNED if pinned else CAST)
                )
        if pinned:
            self.model.def_releases(name, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
            spin = Place(new.start, axes(new.span, up), Place.point(new.start).shape)
            self.joints.append(Joint(new, None, spin, held("X")))
        return new

    def support(self, key, directions):
        self.model.def_support(str(key), *(each in directions for each in "xyzXYZ"))
        self.joints.append(at(self.points[key], self.first[key], None, held(directions)))

    def push(self, key, force):
        self.loads.append(PointLoad(self.first[key], self.points[key], force))
        for direction, value in zip(("FX", "FY", "FZ"), force, strict=True):
            self.model.add_node_load(str(key), direction, value)

    def weigh(self, member):
        """A trapezoid over a part of it, and a point load."""
        shares, (one, other, force) = (
            np.sort(self.random.random(3)),
            self.random.uniform(-30, -5, 3),
        )
        x, points = (
            shares * np.linalg.norm(member.span),
            member.start + np.outer(shares, member.span),
        )
        self.model.add_member_dist_load(member.name, "FZ", one, other, x[0], x[2])
        self.model.add_member_pt_load(member.name, "FZ", force, x[1])
        self.loads += [
            LineLoad(member, *points[::2], one * Z, other * Z),
            PointLoad(member, points[1], force * Z),
        ]

    def assert_forces_agree(self, response):
        ours, theirs = [], []
        for each, share in product(self.bars, (0.02, 0.45, 0.98)):
            other, x = self.model.members[each.name], share * np.linalg.norm(each.span)
            ours.append(response.bar(each).forces(x)[0, 0])
            shears, moments = (
                [other.shear(d, x) for d in ("Fy", "Fz")],
                [other.moment(d, x) for d in ("My", "Mz")],
            )
            theirs.append([other.axial(x), *shears, other.torque(x), *moments])
        # PyNite signs all but M_y the other way.
        theirs = np.multiply(theirs, [-1, -1, -1, -1, 1, -1])
        floor = 1e-3 * np.abs(theirs).max(axis=0) + 1e-3
        assert (abs(ours - theirs) <= 0.02 * np.abs(theirs) + floor).all()


def frame(seed, pieces=1):
    twin, plan = Twin(seed), [(0, 0), (1, 0), (1, 1), (0, 1)]
    for (i, j), k in product(plan, range(3)):
        twin.node((i, j, k), twin.random.normal((5 * i, 4 * j, 3.5 * k), 0.2))
    for (i, j), k in product(plan, range(2)):
        twin.member((i, j, k), (i, j, k + 1), pieces=pieces)
        twin.push((i, j, k + 1), twin.random.uniform((-5, -5, -400), (10, 10, -100)))
    for (a, b), k in product(pairwise([*plan, plan[0]]), (1, 2)):
        twin.weigh(twin.member((*a, k), (*b, k)))
    for i, j in plan:
        twin.support((i, j, 0), twin.random.choice(["xyz", "xyzXYZ"]))
    return twin


def truss(seed):
    """Each new node stands on three earlier ones, and one bar more is redundant."""
    twin = Twin(seed)
    for n in range(8):
        twin.node(
            n,
            twin.random.normal((2 * np.cos(2.3 * n), 2 * np.sin(2.3 * n), 0.8 * n), 0.15),
        )
    for a, b in [*((n - back, n) for n in range(3, 8) for back in (1, 2, 3)), (1, 5)]:
        twin.member(a, b, pinned=True)
    for n in range(8):
        twin.push(n, twin.random.uniform(-50, 50, 3))
        if n < 3:
            twin.support(n, "xyz")
        twin.model.def_support(str(n), *[n < 3] * 3, True, True, True)
    return twin


def grillage(seed):
    twin, grid = Twin(seed), list(product(range(3), repeat=2))
    for i, j in grid:
        twin.node((i, j), (3 * i + twin.random.random(), 3 * j + twin.random.random(), 0))
    for (i, j), (di, dj) in product(grid, ((1, 0), (0, 1))):
        if (i + di, j + dj) in grid:
            twin.weigh(twin.member((i, j), (i + di, j + dj)))
    for corner in product((0, 2), repeat=2):
        twin.support(corner, "xyz")
    return twin


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", [frame, truss, grillage])
def test_forces(kind, seed):
    twin = kind(seed)
    twin.model.analyze_linear(check_stability=False)
    twin.assert_forces_agree(solved(twin.bars, twin.joints, *twin.loads))


@pytest.mark.parametrize("seed", [2, 3])
def test_buckling_and_second_order(seed):
    twin = frame(seed, pieces=3)
    model = twin.model
    model.analyze_linear(check_stability=False)
    names = [f"support_{kind}{axis}" for kind in "DR" for axis in "XYZ"]
    nodes = sorted(model.nodes.values(), key=lambda node: node.ID)
    free = np.flatnonzero([not getattr(node, name) for node in nodes for name in names])
    elastic = model.Ke(COMBO, check_stability=False, sparse=False)[np.ix_(free, free)]
    geometric = model.Kg(COMBO, sparse=False, first_step=False)[np.ix_(free, free)]
    expected = 1 / eigh(-geometric, elastic, eigvals_only=True)[:-4:-1]
    solver, state = settled(twin.bars, twin.joints, *twin.loads)
    assert [each.factor for each in solver.buckling(state, 3)] == pytest.approx(expected, rel=0.03)
    assert solver.sway(state).factor == pytest.approx(expected[0], rel=0.03)
    model.analyze_PDelta(check_stability=False)
    response = solver.settle(solver.solve([twin.loads]), [1], second_order=True).response
    top = model.nodes[str(key := (1, 1, 2))]
    moved = response.motion(twin.first[key], twin.points[key])[0, 0, :2]
    assert moved == pytest.approx([top.DX[COMBO], top.DY[COMBO]], rel=0.02)


def test_a_slab_on_beams():
    """6 x 4 m on four edge beams, which rest on the corners and sag with it."""
    model, step, section = FEModel3D(), 0.25, Section(0.15, 3e-3, 3e-3, 1e-5)
    model.add_material("m", E, G, 0.2, 0)
    model.add_section("s", section.area, 3e-3, 3e-3, section.torsion)
    for i, j in product(range(25), range(17)):
        model.add_node(f"{i},{j}", i * step, j * step, 0)
        model.def_support(f"{i},{j}", True, True, i % 24 == j % 16 == 0, False, False, True)
        if i and j:
            corners = (f"{i - 1},{j - 1}", f"{i},{j - 1}", f"{i},{j}", f"{i - 1},{j}")
            model.add_quad_surface_pressure(model.add_quad(f"q{i},{j}", *corners, 0.18, "m"), -10)
    slab, beams, joints = panel((0, 0, 0), X, Y, (6, 4), 0.18, size=0.3), [], []
    for a, b in pairwise([(0, 0), (24, 0), (24, 16), (0, 16), (0, 0)]):
        name = model.add_member(str(a), "{},{}".format(*a), "{},{}".format(*b), "m", "s")
        beams.append(
            beam := bar(step * np.array([*a, 0]), step * np.array([*b, 0]), section, name, size=0.3)
        )
        joints += [along(beam.start, beam.end, slab, beam), at(beam.start, beam, None, PINNED)]
    joints += [at(a.end, a, b) for a, b in pairwise([*beams, beams[0]])]
    model.analyze_linear(check_stability=False)
    response = solved([slab, *beams], joints, AreaLoad(slab, -10 * Z))
    sag = response.panel(slab).deflection(np.array([[3, 2.0], [3, 0.0]]))[0]
    assert sag == pytest.approx([model.nodes[n].DZ[COMBO] for n in ("12,8", "12,0")], rel=0.02)
    for beam in beams[:2]:
        x, other = np.linalg.norm(beam.span) / 2 + step / 2, model.members[beam.name]
        expected = np.hypot(other.moment("My", x), other.moment("Mz", x))
        assert -response.bar(beam).forces(x)[0, 0, 4] == pytest.approx(expected, rel=0.02)
