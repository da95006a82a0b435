"""A zone's combined moments. They hold for any bars, so the search for a fix shares them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from loadpath.analysis.plates.fields import wood_armer
from loadpath.checks.concrete.plates.zone import Zone
from loadpath.geometry.plan import Array
from loadpath.geometry.ranges import Indices
from loadpath.loads.combinations import Situation, strength_situations, worst_factors
from loadpath.reinforcement.modelled import Face

LAYERS = tuple(product((Face.INNER, Face.OUTER), (0, 1)))
"""Face and axis, in the order of Wood and Armer's moments."""


def opposite(face: Face) -> Face:
    return Face(1 - face.value)


@dataclass(frozen=True, eq=False)
class Combined:
    """Forces that act together, for each of the combinations that may govern one layer."""

    axis: int
    moments: Array
    """Shape (combinations, k, 3). A positive one stretches the layer's face."""
    axial: Array
    """Shape (combinations, k, 2)."""

    @cached_property
    def m(self) -> Array:
        """With twisting."""
        return wood_armer(self.moments)[..., self.axis]

    @property
    def n(self) -> Array:
        return self.axial[..., self.axis]

    @cached_property
    def plain(self) -> Array:
        """The greatest at each station, without twisting."""
        return np.asarray(self.moments[..., self.axis].max(axis=0))

    def critical(self, thickness: float) -> Indices:
        """The stations that pull hardest on the bars, and that press hardest on the concrete."""
        thrust = self.n * thickness / 3
        return np.array([np.argmax((self.m + sign * thrust).max(axis=0)) for sign in (-1, 0, 1)])


class Demands:
    def __init__(self, zone: Zone) -> None:
        self.zone = zone
        self._combined: dict[tuple[Situation, Face, int], Combined] = {}

    def of(self, situation: Situation, face: Face, axis: int) -> Combined:
        """The ultimate situation takes in the seismic one."""
        if (situation, face, axis) not in self._combined:
            is_ultimate = situation is Situation.ULTIMATE
            situations = strength_situations(self.zone.actions) if is_ultimate else (situation,)
            self._combined[situation, face, axis] = self._combine(situations, face, axis)
        return self._combined[situation, face, axis]

    @cached_property
    def peak(self) -> float:
        return max(float(self.of(Situation.ULTIMATE, *layer).m.max()) for layer in LAYERS)

    @cached_property
    def _by_component(self) -> Array:
        return np.ascontiguousarray(np.moveaxis(self.zone.stations.moments, -1, 0))

    def _combine(self, situations: tuple[Situation, ...], face: Face, axis: int) -> Combined:
        stations, side = self.zone.stations, 1 if face is Face.INNER else -1
        moments = self._by_component
        twists = (1, -1) if moments[2].any() else (0,)
        leads = [side * (moments[axis] + sign * moments[2]) for sign in twists]
        if stations.axial is not None:
            # A tension harms the bars and a compression the concrete, each with about this lever.
            thrust = stations.axial[..., axis] * self.zone.plate.thickness / 3
            leads = [lead + sign * thrust for lead in leads for sign in (-1, 1)]
        factors = np.array(
            [worst_factors(self.zone.actions, lead, each) for each in situations for lead in leads]
        )
        axial = (
            np.zeros((len(factors), len(stations.points), 2))
            if stations.axial is None
            else np.einsum("crk,rkf->ckf", factors, stations.axial)
        )
        return Combined(axis, side * np.einsum("crk,frk->ckf", factors, moments), axial)
