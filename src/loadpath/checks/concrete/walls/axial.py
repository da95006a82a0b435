"""A wall's axial force with its eccentricity, imperfection and second-order moment."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from loadpath.analysis.strips import Strips
from loadpath.checks.concrete.columns.axial import PLACES, compare_axial
from loadpath.checks.concrete.columns.slender import Slender, Strut, at_failure
from loadpath.checks.concrete.columns.surface import Surface, surface_of
from loadpath.checks.concrete.columns.zones import by_row
from loadpath.checks.concrete.section.materials import Materials
from loadpath.checks.concrete.walls.lengths import effective_lengths, write_effective_length
from loadpath.checks.concrete.walls.panels import Panel
from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Sheet
from loadpath.codes.ec2 import columns as ec2
from loadpath.forces.uprights.stacks import SHORTEST
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Situation, envelope, greatest, worst_factors
from loadpath.reinforcement.columns import Cage
from loadpath.sentences import say

UNIT = "kN/m"
_SIGNS = np.array([1.0, -1.0])
_LEVERS = (1e3, 1e-4, -1e-4, -1e3)
"""In m, what a force weighs against a moment in the search for a combination."""


@dataclass(frozen=True, eq=False)
class Curtains:
    """The vertical bars, by face (inner, then outer), strip and level."""

    areas: Array
    depths: Array
    """From the opposite face."""


class Combined:
    """By combination, strip and level."""

    def __init__(self, panel: Panel) -> None:
        n, m, actions = panel.axial, panel.moments, panel.actions
        # The foot, the head, and wherever the pressure of soil bends it most.
        bending = [m[..., 0], m[..., -1], m.mean(axis=2)] if m.any() else [m[..., 0]]
        leads = [
            s * each + lever * n[..., 0] for each in bending for s in _SIGNS for lever in _LEVERS
        ]
        factors = worst_factors(actions, np.stack(leads, axis=1), Situation.ULTIMATE)
        factors = np.unique(factors, axis=1)
        self.n, self.m = (np.einsum("rck,rkl->ckl", factors, each) for each in (n, m))
        least, most = envelope(actions, m, Situation.QUASI_PERMANENT)
        self.lasting = (
            greatest(actions, n[..., 0], Situation.QUASI_PERMANENT),
            np.maximum(most, -least).max(axis=1),
        )


def combined_of(panel: Panel, context: Context) -> Combined:
    return context.for_any_bars((Combined, panel), lambda: Combined(panel))


@dataclass(frozen=True, eq=False)
class Trial:
    """The governing forces on one pair of curtains."""

    strut: Strut
    combination: int
    strip: int
    place: int
    surface: Surface
    forces: Array
    factor: float
    reached: float


class WallAxial:
    def __init__(self, panel: Panel, combined: Combined, own: Materials, sheet: Sheet) -> None:
        self._panel, self._combined, self._materials, self._sheet = panel, combined, own, sheet
        self._h = sheet.measure("h", panel.plate.thickness, "mm")
        self._slender = Slender.of(sheet, own, self._h)
        self._lengths = effective_lengths(panel)
        forces, spans = panel.forces, panel.forces.spans
        is_whole = np.abs(spans.length - (forces.storey.high - forces.storey.low)) < SHORTEST
        is_bent = forces.moments[..., 2].any(axis=0) | (panel.earth is not None)
        self._is_straight = is_whole & ~spans.is_free & ~is_bent
        m, middle = combined.m, combined.m.shape[2] // 2
        peaks = np.array([(sign * m).max(axis=0).argmax(axis=1) for sign in _SIGNS])
        between = np.where(spans.is_free, 0, np.where(is_bent, peaks, middle))
        self._levels = np.stack(np.broadcast_arrays(0, m.shape[2] - 1, between), axis=2)
        """By face, strip and place: the level whose bars count."""
        self._n = combined.n[..., [0, -1, middle]]
        self._n[..., 2] = np.where(spans.is_free, self._n[..., 0], self._n[..., 2])

    def attempt(self, curtains: Curtains, reached: float = 1.0) -> Trial:
        """The strips are ranked by moment, and the worst are judged along their eccentricity."""
        own, n = self._materials, self._n[:, None]
        areas, depths = (
            np.take_along_axis(each, self._levels, axis=2)
            for each in (curtains.areas, curtains.depths)
        )
        strut = self._strut(areas[..., 2], depths[..., 2])
        m = self._moments(strut, reached)
        strips = Strips(self._h, areas, depths, areas[::-1], self._h - depths[::-1])
        m_rd = strips.resistance(n, own.concrete, own.steel)
        in_bending = np.where(m_rd > 0, m / np.maximum(m_rd, 1e-12), 1e12 * (np.abs(n) + m))
        squashed = (n + m / (self._h / 4)) / (own.f_cd * self._h + own.f_yd * areas.sum(axis=0))
        trials = []
        for index in dict.fromkeys(int(np.argmax(r.round(6))) for r in (in_bending, squashed)):
            case, face, strip, place = map(int, np.unravel_index(index, m.shape))
            surface = self._surface(areas[:, strip, place], depths[:, strip, place])
            ray = np.array([n[case, 0, strip, place], 0.0, _SIGNS[face] * m.flat[index]])
            factor = surface.load_factor(ray)
            trials.append(Trial(strut, case, strip, place, surface, ray, factor, reached))
        return min(trials, key=lambda trial: round(trial.factor, 9))

    def judge(self, curtains: Curtains) -> Finding:
        trial = at_failure(partial(self.attempt, curtains))
        sheet, panel, case, strip = self._sheet.fork(), self._panel, trial.combination, trial.strip
        sheet.method = "nominal-curvature"
        write_effective_length(sheet, panel, strip)
        by_strip = {name: each for name, each in vars(trial.strut).items() if np.ndim(each)}
        strut = replace(trial.strut, **{name: each[strip] for name, each in by_strip.items()})
        n_d, ends = self._n[case, strip, 2], self._ends()[:, case, strip]
        lasting = [each[strip] for each in self._combined.lasting]
        self._slender.write_least_eccentricity(sheet, strut)
        self._slender.write_deflection(sheet, strut, n_d, ends, lasting, trial.reached)
        sheet.record("n_max", float(self._combined.n.max()), UNIT)
        sheet.record("a_s", float(trial.surface.areas.sum()), "mm2/m")
        sheet.measure(
            "pier", panel.forces.storey.piers[panel.forces.strips.piers[strip]].length, "m"
        )
        level = self._levels[int(trial.forces[2] < 0), strip, trial.place]
        mark(sheet, panel, panel.points[strip, level])
        where = PLACES[trial.place]
        return compare_axial(sheet, trial.surface, trial.forces, trial.factor, where, UNIT)

    def _strut(self, areas: Array, depths: Array) -> Strut:
        h, a_s, length = self._h, areas.sum(axis=0), self._panel.forces.spans.length
        d = h / 2 + np.sqrt((areas * (depths - h / 2) ** 2).sum(axis=0) / np.maximum(a_s, 1e-12))
        return Strut(h, a_s, h, h / np.sqrt(12), d, length, self._lengths, self._is_straight)

    def _ends(self) -> Array:
        """By end, combination and strip. Where the line is not straight, its two extremes."""
        m = self._combined.m
        extremes = np.array([m.min(axis=2), m.max(axis=2)])
        return np.where(self._is_straight, np.array([m[..., 0], m[..., -1]]), extremes)

    def _moments(self, strut: Strut, reached: float) -> Array:
        """By combination, face in tension, strip and place."""
        combined, slender, ends = self._combined, self._slender, self._ends()
        pushes = np.maximum(self._n, 0.0)[:, None]
        crooked = pushes * slender.imperfection(strut)[:, None]
        m = combined.m[:, None][..., [0, -1, 0]] * _SIGNS[:, None, None] + crooked
        signed = ends[:, :, None] * _SIGNS[:, None] + crooked[..., 2]
        e_2 = slender.deflection(strut, self._n[..., 2], ends, combined.lasting, reached)
        m[..., 2] = slender.between_ends(strut, signed) + pushes[..., 2] * e_2[:, None]
        e_0 = np.reshape(slender.least_eccentricity(strut), (-1, 1))
        return np.asarray(np.maximum(m, pushes * e_0))

    def _surface(self, areas: Array, depths: Array) -> Surface:
        """A metre of wall. Its y runs from the inner face to the outer one."""
        half = round(self._h / 2, 5)
        places = [(x, y) for y in (half - depths[0], depths[1] - half) for x in (-0.25, 0.25)]
        cage = Cage(np.array(places), np.sqrt(np.repeat(areas, 2) * 2 / np.pi))
        return surface_of(shapely.box(-0.5, -half, 0.5, half), cage, self._materials)


def mark(sheet: Sheet, panel: Panel, point: Array) -> None:
    """Says where the governing strip is, in the model's coordinates."""
    frame, middle, storey = panel.plate.frame, panel.plate.thickness / 2, panel.forces.storey
    for name, value in zip("xyz", frame.world(point[0], point[1], middle), strict=True):
        sheet.record(f"at_{name}", round(float(value), 3), "m")
    left, _, right, _ = panel.outline.bounds
    strip = shapely.box(
        max(point[0] - 0.5, left), storey.low, min(point[0] + 0.5, right), storey.high
    )
    sheet.mark(np.array([frame.world(u, v, middle) for u, v in strip.exterior.coords]))


def at_supports(panel: Panel, materials: Materials, sheet: Sheet) -> Iterator[Finding]:
    """Where the struts of a deep beam meet its supports."""
    bridging = panel.forces.bridging
    for node in bridging.nodes if bridging else ():
        own, k_2 = sheet.fork(), sheet.parameter("wall_node_factor")
        strength = own.apply(
            "sigma_rd", ec2.node_strength, k_2=k_2, f_ck=materials.f_ck, f_cd=materials.f_cd
        )
        n_d = float(greatest(panel.actions, by_row(panel, node.pressures), Situation.ULTIMATE))
        mark(own, panel, panel.in_plate(node.along, panel.forces.storey.low))
        own.method = "strut-and-tie"
        yield own.compare(
            n_d, strength * own.measure("b", node.width, "mm"), UNIT, say("at a support")
        )
