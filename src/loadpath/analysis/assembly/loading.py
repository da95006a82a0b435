"""Load cases as forces at the nodes. A bar also keeps its loads as they are, for its statics."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loadpath.analysis.assembly.bars import Actions, BarElements
from loadpath.analysis.assembly.matrices import STEPS, WEIGHTS
from loadpath.analysis.assembly.panels import PanelElements
from loadpath.analysis.assembly.problem import AreaLoad, AssemblyError, LineLoad, Load, PointLoad
from loadpath.analysis.assembly.system import System, blamed
from loadpath.analysis.assembly.ties import Elements
from loadpath.analysis.plates.noding import Floats

_TO_ENDS = WEIGHTS * (1 + np.outer([-6, 6], STEPS - 0.5))
"""From values at the Gauss points to the ends of the straight line that fits them."""


class Loading:
    def __init__(self, system: System, cases: Sequence[Sequence[Load]]) -> None:
        if not cases:
            raise AssemblyError("There must be at least one load case.")
        self.nodal = np.zeros((system.starts[-1], len(cases)))
        self.misfit = np.zeros((len(system.springs), len(cases)))
        """The gap at which each spring was closed, in a case that acts while it is being built."""
        self._on_bars: dict[int, list[tuple[int, Actions]]] = defaultdict(list)
        for case, loads in enumerate(cases):
            for load in loads:
                number = system.number(load.part)
                with blamed(load.part):
                    nodal, actions = _applied(load, system.elements[number])
                    if not np.isfinite(nodal).all():
                        raise AssemblyError("A load on it is not finite.")
                self.nodal[system.freedoms(number), case] += nodal
                if actions is not None:
                    self._on_bars[number].append((case, actions))

    def on_bar(self, number: int, factors: Floats) -> list[Actions]:
        """For (rows, cases) factors."""
        return [
            replace(actions, values=factors[:, case, None, None, None] * actions.values)
            for case, actions in self._on_bars.get(number, ())
        ]


def _applied(load: Load, elements: Elements) -> tuple[Floats, Actions | None]:
    if isinstance(load, AreaLoad):
        if not isinstance(elements, PanelElements):
            raise AssemblyError("A bar takes no area load.")
        owners, shares, areas = elements.integrator.area_points(load.shape)
        points = np.einsum("kc,kcx->kx", shares, elements.mesh.corners[owners])
        forces = (load.force + points @ np.array(load.gradient)) * areas[:, None]
        return elements.nodal(owners, shares, forces), None
    if isinstance(load, LineLoad):
        return _along_a_line(load, elements)
    return _at_points(load, elements)


def _at_points(load: PointLoad, elements: Elements) -> tuple[Floats, Actions | None]:
    points = np.reshape(load.at, (-1, 3)) - load.part.origin
    forces = np.hstack([np.broadcast_to(each, points.shape) for each in (load.force, load.moment)])
    nodal = elements.motion(points).T @ forces.ravel()
    if isinstance(elements, BarElements):
        return nodal, Actions.at(elements, points, forces[None], 0.0)
    return nodal, None


def _along_a_line(load: LineLoad, elements: Elements) -> tuple[Floats, Actions | None]:
    start, end = load.start - load.part.origin, load.end - load.part.origin
    cuts = np.unique(np.concatenate([[0, 1], elements.crossings(start, end)]).clip(0, 1))
    shares = (cuts[:-1, None] + np.outer(np.diff(cuts), STEPS)).ravel()
    points = start + np.outer(shares, end - start)
    rise = np.subtract(load.force if load.end_force is None else load.end_force, load.force)
    lengths = np.linalg.norm(end - start) * np.diff(cuts).repeat(3)
    forces = np.pad((load.force + np.outer(shares, rise)) * lengths[:, None], ((0, 0), (0, 3)))
    nodal = elements.motion(points).T @ (forces * np.resize(WEIGHTS, len(forces))[:, None]).ravel()
    if not isinstance(elements, BarElements):
        return nodal, None
    values = _TO_ENDS @ Actions.at(elements, points, forces[None], 0.0).values[0, :, 0].reshape(
        -1, 3, 6
    )
    x = elements.distances(start + np.outer(cuts, end - start))
    way = 1 if x[-1] >= x[0] else -1
    return nodal, Actions(np.column_stack([x[:-1], x[1:]])[:, ::way], values[None, :, ::way])
