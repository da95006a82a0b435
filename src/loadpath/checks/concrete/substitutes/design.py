"""One lintel's moments and shears against its bars."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loadpath.analysis.stacks import Stacks
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.concrete.section.materials import Materials
from loadpath.checks.concrete.section.shear import Shear
from loadpath.checks.concrete.substitutes.lintels import Lintel
from loadpath.checks.concrete.substitutes.statics import end_shears, fixed_ends, moments
from loadpath.checks.concrete.substitutes.steel import Bars
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.codes.ec2.columns import deep_lever_arm
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Action, Situation, greatest
from loadpath.sentences import say

_MOST_FIXITY = 0.75
"""Of the fixed-end moment. An even load then gives the span and the ends equal moments."""
_TIE_BAND = 0.2
_LEVER = 0.9
_LEAST_BETA = 0.25
"""EN 1992-1-1 6.2.2(6)."""


@dataclass(frozen=True)
class Basis:
    materials: Materials
    shear: Shear
    limits: Limits
    actions: Sequence[Action]
    shear_at_d: bool


@dataclass(frozen=True, eq=False)
class Design:
    lintel: Lintel
    bars: Bars
    basis: Basis

    def bending(self, sheet: Sheet) -> Finding:
        lintel, hogs = self.lintel, self.lintel.is_cantilever
        rows = moments(lintel, self._fixity)
        demand = np.maximum(self._ultimate(-rows if hogs else rows), 0.0)
        shift = np.inf if lintel.is_deep else self.basis.shear.shift(self._d(hogs), self._cot_max)
        shifted = np.where(np.abs(lintel.x[:, None] - lintel.x) <= shift, demand, 0.0).max(axis=1)
        resistance = np.broadcast_to(self._resistance(hogs), shifted.shape)
        ratio = shifted / np.maximum(resistance, 1e-9)
        if hogs:
            ratio[np.abs(lintel.x - lintel.x[demand.argmin()]) < lintel.strip.length / 2] = 0.0
        at = int(np.argmax(np.where(ratio >= ratio.max() * (1 - 1e-9), demand, -1.0)))
        self._describe(sheet, float(lintel.x[at]), hogs)
        anchored = np.broadcast_to(self._tie(hogs), shifted.shape)[at]
        sheet.record("a_s_anchored", anchored, "mm2")
        if lintel.is_deep:
            sheet.apply("z", deep_lever_arm, span=lintel.span, h=lintel.depth)
        ends = self._fixity * self._ultimate(fixed_ends(lintel))
        sheet.record("m_end", ends.max(), "kNm")
        if ends.any():
            sheet.assume(
                say(
                    "the moment at '{}' is redistributed to what its top bars carry",
                    lintel.wall.label,
                )
            )
        m_ed, m_rd = sheet.record("m_ed", shifted[at], "kNm"), float(resistance[at])
        sheet.record("m_rd", m_rd, "kNm")
        return sheet.compare(
            float(m_ed), m_rd, "kNm", "" if anchored else say("it has no tension bars")
        )

    def shear(self, sheet: Sheet) -> Finding:
        return worst(self._at_end(sheet.fork(), side) for side in (0, 1) if self.lintel.piers[side])

    def _at_end(self, sheet: Sheet, side: int) -> Finding:
        """The better of the concrete alone and the truss. Loads near the face go there directly."""
        lintel, hogs = self.lintel, self.lintel.is_cantilever
        b_w, d, loading = lintel.width, self._d(hogs), lintel.loading
        rules = replace(self.basis.shear, cot_max=self._cot_max)
        hung = loading.below(lintel.soffit + min(lintel.depth, lintel.span) / 2)
        on_top, shares = loading.cells - hung, end_shears(lintel, self._fixity)[side]
        away = np.abs((lintel.x[1:] + lintel.x[:-1]) / 2 - lintel.x[-side])
        beta = np.clip(away / (2 * d), _LEAST_BETA, 1.0)
        v_face = float(self._ultimate(loading.cells @ shares))
        v_plain = float(self._ultimate((hung + on_top * beta) @ shares))
        faces = (True, False) if self._fixity[side] else (hogs,)
        a_sl = min(float(self._tie(each)[-side]) for each in faces)
        self._describe(sheet, float(lintel.x[-side]), hogs)
        sheet.record("v_face", v_face, "kN")
        sheet.record("a_sl", a_sl, "mm2")
        plain = [(v_plain, rules.write_without_links(sheet, b_w, d, a_sl))]
        ways = [[*plain, (v_face, rules.write_crushing(sheet, b_w, d))]]
        if links := self._links(sheet, d, hung):
            truss, cot = rules.write_with_links(sheet, b_w, d, links)
            # The lower quartile leaves out the loads that are concentrated.
            even = np.quantile(on_top, 0.25, axis=1)[:, None] * (away < min(d, away.max() / 4))
            is_direct = self.basis.shear_at_d or lintel.is_deep
            v_truss = float(self._ultimate((loading.cells - even * is_direct) @ shares))
            ways.append([(v_truss, truss), (v_face, rules.struts(b_w, d, cot))])
        v_ed, v_rd = min((max(way, key=_ratio) for way in ways), key=_ratio)
        return sheet.compare(sheet.record("v_ed", v_ed, "kN"), float(v_rd), "kN")

    def _links(self, sheet: Sheet, d: float, hung: Array) -> float:
        """What is left once they have lifted the loads that land low. None if too far apart."""
        area, spacing = self.bars.links
        if spacing > self.basis.limits.link_spacing(d) + 1e-6:
            return 0.0
        lifted = float(self._ultimate(hung.sum(axis=1))) / self.lintel.strip.length
        sheet.record("a_sw", area, "mm2/m")
        return max(area - lifted / self.basis.materials.f_yd, 0.0)

    def _describe(self, sheet: Sheet, x: float, hogs: bool) -> None:
        lintel = self.lintel
        sheet.measure("l_clear", lintel.strip.length, "m")
        sheet.record("l_eff", lintel.span / (1 + hogs), "m")
        sheet.measure("h", lintel.depth, "mm")
        sheet.measure("b_w", lintel.width, "mm")
        sheet.record("d", self._d(hogs), "mm")
        sheet.record("from_jamb", min(x, lintel.strip.length - x), "m")
        total = float(self._ultimate(lintel.loading.cells.sum(axis=1)))
        sheet.record("q_ed", total / lintel.strip.length, "kN/m")

    def _ultimate(self, rows: Array) -> Array:
        return greatest(self.basis.actions, rows, Situation.ULTIMATE)

    @cached_property
    def _fixity(self) -> Array:
        """The share of its fixed-end moment that each end keeps: no more than its bars carry."""
        if not self.lintel.clamps.any():
            return np.zeros(2)
        elastic = np.maximum(self._ultimate(fixed_ends(self.lintel)), 1e-9)
        has_bars = self._tie(True)[[0, -1]] > 0
        kept = np.minimum(self._resistance(True)[[0, -1]] / elastic, _MOST_FIXITY)
        return np.asarray(kept * self.lintel.clamps * has_bars)

    @cached_property
    def _lever(self) -> float:
        lintel = self.lintel
        return deep_lever_arm(span=lintel.span, h=lintel.depth) if lintel.is_deep else np.inf

    @cached_property
    def _cot_max(self) -> float:
        """No strut reaches past the middle of the span."""
        rules, hogs = self.basis.shear, self.lintel.is_cantilever
        run = self.lintel.strip.length / (2 - hogs) / (_LEVER * self._d(hogs))
        return float(np.clip(run, rules.cot_min, rules.cot_max))

    def inward(self, hogs: bool) -> tuple[Array, Array]:
        """Each bar's distance from the face in tension, and 1 for those of the tie."""
        depth = self.lintel.depth
        inward = depth - self.bars.heights if hogs else self.bars.heights
        return inward, (inward < min(depth, self._lever) / 2).astype(float)

    def _tie(self, hogs: bool) -> Array:
        return np.asarray(self.bars.areas @ self.inward(hogs)[1])

    def _d(self, hogs: bool) -> float:
        inward, in_tie = self.inward(hogs)
        weights = self.bars.areas.max(axis=0) * in_tie
        centre = weights @ inward / weights.sum() if weights.any() else 0.1 * self.lintel.depth
        return float(min(self.lintel.depth - centre, self._lever / _LEVER))

    def _resistance(self, hogs: bool) -> Array:
        lintel, areas, own = self.lintel, self.bars.areas, self.basis.materials
        inward, in_tie = self.inward(hogs)
        if not areas.any():
            return np.zeros(len(areas))
        count = len(areas), 1
        stacks = Stacks(
            np.tile([0.0, lintel.depth], count), np.full(count, lintel.width), areas,
            np.tile(lintel.depth - inward, count),
        )  # fmt: skip
        resistance, _ = stacks.ultimate(own.concrete, own.steel)
        if lintel.is_deep:
            band = _TIE_BAND * min(lintel.span, lintel.depth)
            levers = self._lever - np.maximum(inward - band / 2, 0.0)
            resistance = np.minimum(resistance, areas @ (in_tie * levers) * own.f_yd)
        return np.asarray(resistance)


def _ratio(pair: tuple[float, float]) -> float:
    return pair[0] / max(pair[1], 1e-9)
