"""Solves a tower by storeys and as one matrix: `python benchmarks/substructures.py [storeys]`."""

import sys
import time
from itertools import product

import numpy as np
from shapely import box

from loadpath.analysis.assembly.problem import (
    AreaLoad,
    Bar,
    Joint,
    Load,
    Panel,
    Part,
    Place,
    Section,
)
from loadpath.analysis.assembly.solver import Solver
from loadpath.analysis.shells.facet import Facet, Floats

MODULUS, HEIGHT, SLAB, WALL, SIDE = 30e6, 3.0, 0.24, 0.2, 0.5
COLUMN = Section(SIDE**2, SIDE**4 / 12, SIDE**4 / 12, 0.141 * SIDE**4, *[SIDE**2 / 1.2] * 2)
X, Y, Z = np.eye(3)
WALLS: list[tuple[float, float, Floats]] = [
    (2, 1, X),
    (18, 1, X),
    (10, 8, X),
    (10, 17, X),
    (1, 7, Y),
    (23, 7, Y),
]
"""Where each starts, and which way it runs for 4 m."""
COLUMNS = list(product((0.5, 8.0, 16.0, 23.5), (0.5, 6.0, 12.0, 17.5)))


def tower(storeys: int, by_storey: bool, size: float = 0.66) -> tuple[list[Part], list[Joint]]:
    """Flat slabs of 24 x 18 m, each on six walls and sixteen columns."""
    parts: list[Part] = []
    joints, below = [], None
    for storey in range(storeys):
        group, floor, clear = storey * by_storey, storey * HEIGHT + SLAB / 2, HEIGHT - SLAB
        facet = Facet((storey + 1) * HEIGHT * Z, np.eye(3), box(0, 0, 24, 18), SLAB)
        parts.append(slab := Panel(f"S{storey}", facet, MODULUS, size=size, group=group))
        for x, y, run in WALLS:
            foot = np.array([x, y, floor])
            facet = Facet(foot, np.array([run, Z, np.cross(run, Z)]), box(0, 0, 4, clear), WALL)
            parts.append(wall := Panel(f"W{storey}", facet, MODULUS, size=size, group=group))
            ends = [Place.line(at, at + 4 * run, width=WALL) for at in (foot, foot + clear * Z)]
            joints += [Joint(wall, below, ends[0]), Joint(slab, wall, ends[1])]
        for x, y in COLUMNS:
            foot = np.array([x, y, floor])
            head, patch = foot + clear * Z, box(-SIDE / 2, -SIDE / 2, SIDE / 2, SIDE / 2)
            column = Bar(f"C{storey}", foot, head, COLUMN, MODULUS, MODULUS / 2.4, X, group=group)
            parts.append(column)
            ends = [Place(at, np.eye(3), patch) for at in (foot, head)]
            joints += [Joint(column, below, ends[0]), Joint(slab, column, ends[1])]
        below = slab
    return parts, joints


def main(storeys: int) -> None:
    totals, moved = [], []
    for name, by_storey in (("by storeys", True), ("as one", False)):
        parts, joints = tower(storeys, by_storey)
        slabs = [part for part in parts if isinstance(part, Panel) and part.name[0] == "S"]
        cases: list[list[Load]] = [[AreaLoad(slab, -10 * Z)] for slab in slabs]
        cases += [[AreaLoad(slab, 0.1 * way) for slab in slabs] for way in (X, Y)]
        times = [time.process_time()]
        solver = Solver(parts, joints)
        response = solver.solve(cases)
        times.append(time.process_time())
        sway = solver.sway(solver.settle(response, np.ones(len(cases))))
        times.append(time.process_time())
        assert sway is not None
        solved, swayed = np.diff(times)
        print(
            f"{name:>10}: {len(response.moved)} unknowns, "
            f"meshed and solved for {len(cases)} cases in {solved:.1f} s, "
            f"sway factor {sway.factor:.1f} in {swayed:.1f} s"
        )
        totals.append(solved)
        moved.append(response.moved)
    apart = abs(moved[0] - moved[1]).max() / abs(moved[1]).max()
    print(f"By storeys is {totals[1] / totals[0]:.1f} times as fast, and differs by {apart:.0e}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
