"""Short ways to type bars, panels and joints."""

import numpy as np
from shapely import box

from loadpath.analysis.assembly.problem import CAST, Bar, Joint, Panel, Place, Section
from loadpath.analysis.assembly.solver import Solver
from loadpath.analysis.shells.facet import Facet

E, G = 30e6, 12.5e6
X, Y, Z = np.eye(3)
INF = np.inf
SLENDER = Section(0.12, 1.6e-3, 0.9e-3, 1.9e-3)
"""300 x 400, without shear deformation."""


def bar(start, end, section=SLENDER, name="bar", **more):
    start, end = np.array(start, float), np.array(end, float)
    more.setdefault("up", Z if np.cross(end - start, Z).any() else X)
    return Bar(name, start, end, section, E, G, **more)


def panel(origin, u, v, outline, thickness, name="panel", **more):
    outline = box(0, 0, *outline) if isinstance(outline, tuple) else outline
    facet = Facet(np.array(origin, float), np.array([u, v, np.cross(u, v)]), outline, thickness)
    return Panel(name, facet, E, **more)


def at(point, first, second=None, stiffness=CAST, **more):
    return Joint(first, second, Place.point(point), stiffness, **more)


def along(start, end, first, second=None, stiffness=CAST, normal=Z, width=0, **more):
    return Joint(first, second, Place.line(start, end, normal, width), stiffness, **more)


def held(directions):
    """Of x, y and z, with capitals for the rotations about them."""
    return tuple(INF if each in directions else 0.0 for each in "xyzXYZ")


def solved(parts, joints, *loads):
    """One load case, which must balance within 0.1% in forces and in moments."""
    solver = Solver(parts, joints)
    assert solver.mechanisms == ()
    response = solver.solve([loads])
    assert_balanced(response)
    return response


def assert_balanced(response):
    applied, left = response.applied(), response.applied() + response.reaction()
    assert np.abs(left).max() <= 1e-3 * max(np.abs(applied[:, :3]).max(), 1)


def settled(parts, joints, *loads, second_order=False):
    solver = Solver(parts, joints)
    return solver, solver.settle(solver.solve([loads]), [1], second_order)
