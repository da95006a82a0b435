"""Required steel: at each place, the least area that meets every need, and the need that governs.

Each kind of member says how a trial area does against each need. The search is the same for all.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from loadpath.geometry.plan import Array
from loadpath.model.bars import Mask
from loadpath.report.results import Governing, SteelNeed
from loadpath.sentences import say
from loadpath.units import shown

Ratios = Callable[[Array], Array]
"""From an area at each place to its demand over its capacity, which falls as the area grows."""

MOST_IN_SHEAR = 0.02
"""A greater ratio of tension steel adds no shear resistance: EN 1992-1-1 6.2.2 and 6.4.4."""
_TRACE = 1e-3
"""Of the most steel. A place that does with this little needs none."""
_CLOSE = 0.003
_MOST_TRIALS = 16


@dataclass(frozen=True, eq=False)
class Needs:
    """Of one face and direction, at some places. An area is infinite where none is enough."""

    areas: Array
    causes: NDArray[np.str_]
    provided: Array
    """NaN where the bars are not known."""

    @staticmethod
    def of(minimum: ArrayLike, provided: ArrayLike | None = None) -> "Needs":
        areas = np.atleast_1d(np.asarray(minimum, dtype=float))
        there = np.nan if provided is None else np.asarray(provided, dtype=float)
        return Needs(areas, np.full(len(areas), Governing.MINIMUM.value), 0 * areas + there)

    @staticmethod
    def joined(parts: Sequence["Needs"]) -> "Needs":
        columns = zip(*((each.areas, each.causes, each.provided) for each in parts), strict=True)
        return Needs(*map(np.concatenate, columns))

    def where(self, places: Mask) -> "Needs":
        return Needs(self.areas[places], self.causes[places], self.provided[places])

    @property
    def greatest(self) -> float:
        """Of those that can be met."""
        return float(self.areas.max(where=np.isfinite(self.areas), initial=0.0))

    def at_least(self, cause: Governing, areas: Array | float) -> "Needs":
        governs = areas > self.areas
        causes = np.where(governs, cause.value, self.causes)
        return Needs(np.where(governs, areas, self.areas), causes, self.provided)

    def meeting(self, cause: Governing, ratios: Ratios, most: Array | float) -> "Needs":
        return self.at_least(cause, self._search(ratios, most))

    def helping(self, cause: Governing, ratios: Ratios, most: Array | float) -> "Needs":
        """For a need that is not these bars' alone. Where they cannot meet it, it has no say."""
        areas = self._search(ratios, most)
        return self.at_least(cause, np.where(np.isfinite(areas), areas, 0.0))

    def in_service(
        self, ratios: Callable[[Array], tuple[Array, Array]], most: Array | float
    ) -> "Needs":
        """`ratios` are those of the stresses and of the crack widths, which share their work."""
        both = cache(lambda key: ratios(np.frombuffer(key)))
        needs = self.meeting(Governing.CRACKING, lambda area: both(area.tobytes())[1], most)
        return needs.helping(Governing.STRESS, lambda area: both(area.tobytes())[0], most)

    def _search(self, ratios: Ratios, most: Array | float) -> Array:
        most = np.fmax(most, self.provided)
        start = np.clip(self.areas, _TRACE * most, most)
        found = _least(ratios, start, most, self.provided)
        return np.where(found > start, found, 0.0)

    def rows(self, where: str, unit: str) -> Iterator[SteelNeed]:
        """The greatest need, and a lesser one if the bars fall shorter there, as where they end."""
        if not self.areas.any() or np.isinf(self.areas).any():
            return
        lack = np.nan_to_num(self.areas / np.maximum(self.provided, 1e-12)).round(6)
        greatest = int(np.lexsort((lack, self.areas.round(9)))[-1])
        yield self._row(greatest, where, unit)
        if lack.max() > max(lack[greatest], 1.0):
            yield self._row(int(lack.argmax()), say("{}, at the weakest section", where), unit)

    def _row(self, at: int, where: str, unit: str) -> SteelNeed:
        provided = None if np.isnan(self.provided[at]) else shown(self.provided[at], unit)
        cause = Governing(self.causes[at])
        return SteelNeed(where, shown(self.areas[at], unit), provided, unit, cause)


def one_by_one(ratio: Callable[[float], float]) -> Ratios:
    return lambda areas: np.array([ratio(float(area)) for area in areas])


def for_punching(
    face: str, ratio: Callable[[float], float], d: float, provided: float | None
) -> Iterator[SteelNeed]:
    """Only where the concrete's least resistance is not enough. Bending has its own rows."""
    needs = Needs.of(0.0, provided).meeting(
        Governing.PUNCHING, one_by_one(ratio), MOST_IN_SHEAR * d
    )
    return needs.rows(say("{} bars each way, for punching alone", face), "mm2/m")


def _least(ratios: Ratios, start: Array, most: Array, provided: Array) -> Array:
    """Secants on logarithms, kept between an area that is too little and one that is enough.

    The result has itself been tried, so a jump, as at cracking, costs trials and never safety.
    """
    low, enough = start, np.full(start.shape, np.inf)
    area, slope, before = start, -np.ones(start.shape), None
    is_open = np.ones(start.shape, dtype=bool)
    for _ in range(_MOST_TRIALS):
        tried = ratios(area)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            excess = np.log(np.maximum(tried, 0.0))
            if before is not None:
                slope = (excess - before[1]) / np.log(area / before[0])
            is_steady = np.isfinite(slope) & np.isfinite(excess) & (slope < 0)
            guess = np.where(is_steady, area * np.exp(-excess / slope) * (1 + _CLOSE / 3), np.nan)
        is_short = excess > 1e-9
        low = np.where(is_open & is_short, area, low)
        enough = np.where(is_open & ~is_short, area, enough)
        is_found = (enough < low * (1 + _CLOSE)) | (~is_short & (guess > area * (1 - _CLOSE)))
        is_open &= ~is_found & (low < most)
        if not is_open.any():
            break
        # Bars that just pass must not seem short by the search's own margin.
        guess = np.where(
            (provided > low) & (abs(guess - provided) < _CLOSE * guess), provided, guess
        )
        halved = np.where(np.isinf(enough), most, np.sqrt(low * enough))
        guess = np.minimum(np.where((guess > low) & (guess < enough), guess, halved), most)
        before, area = (area, excess), np.where(is_open, guess, area)
    return enough
