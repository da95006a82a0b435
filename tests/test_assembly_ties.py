"""Ties between meshes that share no nodes: patch tests and closed forms."""

from itertools import pairwise

import numpy as np
import pytest
from shapely import LineString, MultiPoint, Polygon, box

from assembly_models import SLENDER, E, X, Y, Z, along, at, bar, held, panel, settled, solved
from loadpath.analysis.assembly.problem import (
    CAST,
    HINGED,
    PINNED,
    AreaLoad,
    AssemblyError,
    Joint,
    LineLoad,
    Place,
    PointLoad,
    Section,
)
from loadpath.analysis.assembly.solver import Solver
from loadpath.analysis.shells.facet import Factors


def rim(a, b, z=0.0):
    return list(pairwise(np.array([(0, 0, z), (a, 0, z), (a, b, z), (0, b, z), (0, 0, z)], float)))


def halves(sizes, thickness=0.2, stiffness=CAST, **more):
    """A plate of 4 x 2 m, cut askew."""
    outlines = (
        Polygon([(0, 0), (1.7, 0), (2.3, 2), (0, 2)]),
        Polygon([(1.7, 0), (4, 0), (4, 2), (2.3, 2)]),
    )
    parts = [
        panel((0, 0, 0), X, Y, o, thickness, size=s, **more)
        for o, s in zip(outlines, sizes, strict=True)
    ]
    return parts, along((1.7, 0, 0), (2.3, 2, 0), *parts, stiffness)


def on_edges(parts, law):
    """Loads on the rim of `halves`. `law` gives the force and moment per metre from the normal."""
    gauss = (np.polynomial.legendre.leggauss(2)[0] + 1) / 2
    for part in parts:
        for a, b in pairwise(np.pad(part.facet.outline.exterior.coords, ((0, 0), (0, 1)))):
            if (b - a)[:2].all():
                continue
            mesh = Solver([part], []).factorisation.system.elements[0]
            cuts = np.unique(np.concatenate([[0, 1], mesh.crossings(a, b)]).clip(0, 1))
            shares = (cuts[:-1, None] + np.outer(np.diff(cuts), gauss)).ravel()
            force, moment = law(np.cross(b - a, Z))
            weights = np.diff(cuts).repeat(2)[:, None] / 2
            yield PointLoad(part, a + np.outer(shares, b - a), weights * force, weights * moment)


POINTS = (
    np.array([[0.5, 0.5], [1.7, 0.3], [2.1, 1.8]]),
    np.array([[1.9, 0.2], [2.3, 1.7], [3.5, 1]]),
)


@pytest.mark.parametrize("thickness", [0.02, 0.3])
def test_patch_test(thickness):
    """Uniform forces and moments, shear and twist included, cross a joint undisturbed."""
    parts, joint = halves((0.7, 0.43), thickness)
    n, m = (
        np.array([[30, 12, 0], [12, -20, 0], [0, 0, 0]]),
        np.array([[3, 2, 0], [2, -1, 0], [0, 0, 0]]),
    )
    loads = on_edges(parts, lambda normal: (n @ normal, np.cross(Z, m @ normal)))
    response = solved(parts, [joint, at((0.6, 1, 0), parts[0])], *loads)
    for part, points in zip(parts, POINTS, strict=True):
        forces = response.panel(part).forces(points)[0]
        assert forces[:, :3] == pytest.approx(np.tile([3, -1, 2], (3, 1)), abs=3e-3)
        assert forces[:, 5:] == pytest.approx(np.tile([30, -20, 12], (3, 1)), abs=3e-2)
    across, normal = response.joint(joint), np.array([2, -0.6, 0]) / np.hypot(2, 0.6)
    per_metre = across.forces[0, :, :3] @ across.axes / across.sizes[:, None]
    assert per_metre == pytest.approx(np.tile(n @ normal, (len(per_metre), 1)), abs=0.05)


def test_a_rigid_motion_strains_no_tie():
    """Untidy parts with gaps and offsets ride on one soft spring: u = F / k, turn = M / c."""
    slab = panel((0, 0, 3), X, Y, (3, 2), 0.2, size=0.7)
    wall = panel((0.13, 0.2, 0), Y, Z, (1.7, 2.88), 0.2, size=0.45)
    beam, post = bar((0.1, 1, 2.7), (3.4, 1.2, 2.7)), bar((2, 0.4, 3.12), (2, 0.4, 5))
    patch = Place(np.array([2, 0.4, 3.1]), np.eye(3), Polygon([(-0.2, -0.1), (0.3, 0), (0, 0.2)]))
    joints = [
        along((0.13, 0.2, 2.9), (0.13, 1.9, 2.9), slab, wall, width=0.2),
        along((0.3, 1, 2.9), (3, 1.17, 2.9), slab, beam, HINGED, width=0.3),
        Joint(post, slab, patch),
        at((0.23, 1, 2.7), beam, wall),
        at((0, 1, 0), wall, None, (100.0,) * 6),
    ]
    parts, load = [slab, wall, beam, post], PointLoad(wall, (0, 1, 0), (1, 2, 3), (3, -1, 2))
    response = solved(parts, joints, load)
    assert max(np.abs(response.joint(each).forces).max() for each in joints[:4]) < 1e-4
    turn = np.array([0.03, -0.01, 0.02])
    moved = [*np.add([0.01, 0.02, 0.03], np.cross(turn, post.end - Y)), *turn]
    assert response.motion(post, post.end)[0, 0] == pytest.approx(moved, rel=1e-5)


@pytest.mark.parametrize("sizes", [(0.5, 0.5), (0.25, 0.6), (0.55, 0.3)])
@pytest.mark.parametrize("thickness", [0.01, 0.2])
def test_abutting_slabs_act_as_one(sizes, thickness):
    """Timoshenko's table 8, nu = 0.3: w = 0.00406 q a^4 / D and m = 0.0479 q a^2."""
    left = panel((0, 0, 0), X, Y, (2.8, 6), thickness, poisson=0.3, size=sizes[0])
    right = panel((2.8, 0, 0), X, Y, (3.2, 6), thickness, poisson=0.3, size=sizes[1])
    joints, edge = [along((2.8, 0, 0), (2.8, 6, 0), left, right)], held("xyzY")
    for part, a, b in ((left, 0, 2.8), (right, 2.8, 6)):
        joints += [along((a, y, 0), (b, y, 0), part, None, edge) for y in (0, 6)]
    joints += [along((x, 0, 0), (x, 6, 0), part, None, edge) for part, x in ((left, 0), (right, 6))]
    field = solved([left, right], joints, AreaLoad(left, Z), AreaLoad(right, Z)).panel(right)
    centre, rigidity = np.array([[0.2, 3]]), E * thickness**3 / 12 / 0.91
    assert field.deflection(centre)[0, 0] == pytest.approx(0.00406 * 6**4 / rigidity, rel=0.02)
    assert field.forces(centre)[0, 0, :2] == pytest.approx(0.0479 * 36, rel=0.02)


@pytest.mark.parametrize("followed", [False, True])
def test_a_hinge_does_not_clamp(followed):
    """Statics of a strip with overhangs, whether or not its mesh follows the walls."""
    lines = tuple(LineString([(x, 0), (x, 2)]) for x in (0.6, 5.4) if followed)
    slab = panel((0, 0, 0), X, Y, (6, 2), 0.1, poisson=0, size=0.45, lines=lines)
    walls = [panel((x, 0, -3), Y, Z, (2, 2.95), 0.3, size=0.3) for x in (0.6, 5.4)]
    joints = [along(w.origin, w.origin + 2 * Y, w) for w in walls]
    for wall, hinge in zip(walls, (HINGED, held("xzYZ")), strict=True):
        top = wall.origin + 2.95 * Z
        joints.append(along(top, top + 2 * Y, slab, wall, hinge, width=0.3))
    response = solved([slab, *walls], joints, AreaLoad(slab, -10 * Z))
    moment = response.panel(slab).forces(np.array([[3, 1.0]]))[0, 0, 0]
    assert -moment == pytest.approx(10 * (4.8**2 / 8 - 0.6**2 / 2), rel=0.01)
    seat = response.joint(joints[2])
    assert seat.total()[0, 2] == pytest.approx(60)
    if followed:
        assert seat.forces[0, :, 2] / seat.sizes == pytest.approx(30 / 0.3, rel=0.05)


@pytest.mark.parametrize(("slab_size", "bar_size"), [(0.4, 0.5), (0.5, 0.27)])
def test_t_beam(slab_size, bar_size):
    """Steiner's theorem, for a flange narrow enough to have no shear lag."""
    slab = panel((0, -0.4, 0), X, Y, (10, 0.8), 0.15, poisson=0, size=slab_size)
    web = bar((0, 0, -0.275), (10, 0, -0.275), size=bar_size)
    joints = [along((0, 0, -0.075), (10, 0, -0.075), slab, web, width=0.3)]
    joints += [at(web.start, web, None, held("xyzX")), at(web.end, web, None, held("yz"))]
    response = solved([slab, web], joints, AreaLoad(slab, -12.5 * Z))
    inertia = SLENDER.inertia_y + 0.8 * 0.15**3 / 12 + 0.06 * 0.275**2
    field = response.bar(web)
    assert -field.motion(5)[0, 0, 2] == pytest.approx(5 * 10e4 / (384 * E * inertia), rel=0.015)
    pull = 125 * 0.12 * 0.1375 / inertia
    assert field.forces(5)[0, 0, 0] == pytest.approx(pull, rel=0.015)
    assert field.forces(5)[0, 0, 4] == pytest.approx(-125 * 1.6e-3 / inertia, rel=0.04)
    seam = response.joint(joints[0])
    assert abs(seam.forces[0, :, 0]).sum() / 2 == pytest.approx(pull, rel=0.015)


def test_a_column_under_a_slab_does_not_depend_on_the_mesh():
    """A point tie would turn ever more easily as the mesh is refined."""
    moments = []
    for size in (0.6, 0.3):
        slab = panel((0, 0, 3), X, Y, (4, 3), 0.25, size=size, peaks=(box(0.8, 1.35, 1.2, 1.65),))
        column = bar((1, 1.5, 0), (1, 1.5, 2.875))
        head = Joint(slab, column, Place(column.end, np.eye(3), box(-0.2, -0.15, 0.2, 0.15)))
        joints = [head, at(column.start, column), along((4, 0, 3), (4, 3, 3), slab, None, PINNED)]
        response = solved([slab, column], joints, AreaLoad(slab, -10 * Z))
        moments.append(response.joint(head).total(column.end)[0, [2, 4]])
    assert moments[0] == pytest.approx(moments[1], rel=0.03)


def test_slabs_that_overlap_are_tied_over_the_patch():
    """A lapped cantilever: the unit-load integral, with eight times the inertia in the lap."""
    lower = panel((0, 0, 0), X, Y, (6, 1), 0.1, poisson=0, size=0.25)
    upper = panel((3, 0, 0.1), X, Y, (6, 1), 0.1, poisson=0, size=0.3)
    lap = Joint(upper, lower, Place(np.array([3, 0, 0.05]), np.eye(3), box(0, 0, 3, 1)))
    joints, load = [lap, along((0, 0, 0), Y, lower)], LineLoad(upper, (9, 0, 0.1), (9, 1, 0.1), Z)
    tip = solved([lower, upper], joints, load).motion(upper, [9, 0.5, 0.1])[0, 0, 2]
    assert tip == pytest.approx((9**3 - 6**3 + (6**3 - 27) / 8 + 27) / (E * 1e-3 / 4), rel=0.03)


def test_a_beam_framing_into_the_edge_of_a_wall():
    """The wall is a cantilever under the beam's moment: it turns by M H / EI."""
    wall = panel((0, 0, 0), X, Z, (0.6, 6), 0.2, poisson=0, size=0.3)
    beam = bar((0.6, 0, 5.7), (3, 0, 5.7))
    face = along((0.6, 0, 5.4), (0.6, 0, 6), beam, wall, normal=X, width=0.2)
    load = PointLoad(beam, beam.end, 0 * X, 10 * Y)
    response = solved([wall, beam], [face, along(0 * X, 0.6 * X, wall)], load)
    turn = response.bar(beam).motion(0)[0, 0, 4]
    assert turn == pytest.approx(10 * 5.7 / (E * 0.2 * 0.6**3 / 12), rel=0.03)


def test_water_on_a_wall():
    """Statics: gamma H^3 / 6 at the foot."""
    foot = LineString([(0, 0), (2, 0)])
    wall = panel((0, 0, 0), X, Z, (2, 3), 0.25, poisson=0, size=0.3, lines=(foot,))
    water = AreaLoad(wall, 30 * Y, gradient=(0 * Y, -10 * Y))
    response = solved([wall], [along(0 * X, 2 * X, wall)], water)
    assert response.applied()[0] == pytest.approx([0, 90, 0, -90, 0, 90], abs=1e-6)
    assert abs(response.panel(wall).forces(np.array([[1, 0.0]]))[0, 0, 1]) == pytest.approx(
        45, rel=0.02
    )


def test_stiffness_factors():
    """A slab that is stiff one way spans as a beam: 5 q L^4 / 384 EI. A wall shortens by N / EA."""
    factors = Factors(bending=(0.5, 1e-3, 1e-3), membrane=(0.25, 1, 1))
    slab = panel((0, 0, 0), X, Y, (4, 6), 0.1, poisson=0, size=0.3, factors=factors)
    joints = [along(a, b, slab, None, held("z")) for a, b in rim(4, 6)[:3]]
    joints.append(along((0, 0, 0), (0, 6, 0), slab, None, PINNED))
    loads = AreaLoad(slab, Z), LineLoad(slab, (4, 0, 0), (4, 6, 0), 100 * X)
    moved = solved([slab], joints, *loads).motion(slab, [2, 3, 0])[0, 0]
    assert moved[2] == pytest.approx(5 * 4**4 / (384 * 0.5 * E * 1e-3 / 12), rel=0.02)
    assert moved[0] == pytest.approx(100 * 2 / (0.25 * E * 0.1), rel=0.005)


@pytest.mark.parametrize(("shear", "k"), [(False, 4.0), (True, 9.34)])
def test_plate_buckling(shear, k):
    """Timoshenko and Gere, 9.2 and 9.7: a hinged square plate buckles at k pi^2 D / b^2."""
    plate = panel((0, 0, 0), X, Y, (3, 3), 0.02, poisson=0.3, size=0.25)
    joints = [along(a, b, plate, None, held("zY")) for a, b in rim(3, 3)]
    joints.append(at((1.5, 1.5, 0), plate, None, held("xyZ")))
    stress = np.outer(X, Y) + np.outer(Y, X) if shear else -np.outer(X, X)
    loads = [LineLoad(plate, a, b, stress @ np.cross(b - a, Z) / 3) for a, b in rim(3, 3)]
    solver, state = settled([plate], joints, *loads)
    rigidity = E * 0.02**3 / 12 / 0.91
    assert solver.buckling(state)[0].factor == pytest.approx(k * np.pi**2 * rigidity / 9, rel=0.03)


def test_a_wall_sways_in_its_plane():
    """Euler's cantilever, for a narrow wall that is held out of its plane."""
    wall = panel((0, 0, 0), X, Z, (0.8, 12), 0.2, poisson=0, size=0.4)
    face = Place(wall.origin, wall.facet.axes, wall.facet.outline)
    joints = [along(0 * X, 0.8 * X, wall), Joint(wall, None, face, (0, 0, 1e6, 0, 0, 0))]
    solver, state = settled([wall], joints, LineLoad(wall, 12 * Z, (0.8, 0, 12), -Z / 0.8))
    euler = np.pi**2 * E * 0.2 * 0.8**3 / 12 / 24**2
    assert solver.sway(state).factor == pytest.approx(euler, rel=0.02)


def test_bad_joints_are_refused():
    one, stranger = bar(0 * X, X, name="B1"), bar(X, Y, Section(1, 1, 1, 1), name="B2")
    askew = Place(0 * X, np.eye(3), LineString([(0, 0), (1, 1)]))
    for joint, words in [
        (at(X, one, one), "itself"),
        (at(X, one, stranger), "B2.*not among"),
        (at(X, one, None, CAST, bearing=True), "bearing"),
        (at(X, one, None, (-1,) * 6), "negative"),
        (Joint(one, None, askew), "along its u"),
        (Joint(one, None, Place(0 * X, np.eye(3), MultiPoint([(0, 0), (1, 0)]))), "one piece"),
    ]:
        with pytest.raises(AssemblyError, match=words):
            Solver([one], [joint])
