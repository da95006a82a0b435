"""Shear along the supports, from the elastic forces under q_max, and the reach of the stirrups."""

import math
from itertools import combinations

from loadpath.checks.itc2017.range import out_of_range
from loadpath.checks.itc2017.static.forces import forces_in
from loadpath.checks.itc2017.static.maps import draw_shear
from loadpath.checks.itc2017.static.panel import StaticPanel
from loadpath.checks.itc2017.static.windows import STEP, Window, windows_of
from loadpath.checks.itc2017.struts import (
    require_close_links,
    strut_angles,
    truss_resistance,
)
from loadpath.checks.sheet import MODELLED_BARS, PROJECT_FILE, Finding, Sheet, worst
from loadpath.codes.itc2017 import kinematic
from loadpath.codes.sia262 import shear as sia
from loadpath.reinforcement.plates import MODEL
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.panels import Condition


def judge_shear(panel: StaticPanel) -> Finding | None:
    forces = forces_in(panel)
    if isinstance(forces, Sheet):
        return forces.incomplete(unit="kN/m")
    windows = windows_of(forces)
    assert panel.field.panel is not None
    if not windows:
        return None
    sheet = forces.sheet.fork()
    for is_inner, name in ((False, "v_outer_supports"), (True, "v_inner_supports")):
        shears = (w.shear(w.d_v / 2) for w in windows if w.is_inner == is_inner)
        sheet.record(name, max(shears, default=math.nan), "kN/m")
    draw_shear(sheet, panel)
    holes, width = panel.field.panel.holes, sheet.parameter("averaging_width_mm")
    if any(a.distance(b) < width for a, b in combinations(holes, 2)):
        sheet.doubt(out_of_range("shear gathers in the narrow strip between two openings"))
    if any(p.condition is Condition.FREE for e in panel.field.panel.edges for p in e.parts):
        sheet.doubt(out_of_range("shear gathers where a support stops at a free edge"))
    return worst(_judge(window.marked_on(sheet), window) for window in windows)


def _judge(sheet: Sheet, window: Window) -> Finding:
    panel = window.forces.panel
    v_d, v_rd = window.at_the_face(sheet)
    source = panel.steel.link_source()
    if source is not None and (window.zone > 0 or window.links().reach > 2 * window.d_v):
        linked = sheet.fork()
        linked.cite("links", "", MODELLED_BARS if source == MODEL else PROJECT_FILE)
        finding = _with_links(linked, window, v_d)
        is_better = finding.status is Status.PASS and (finding.utilisation or 0) < v_d / v_rd
        if window.zone > 0 or is_better:
            return finding
    sheet.method = "without stirrups"
    if window.zone == 0:
        return sheet.compare(v_d, v_rd, "kN/m")
    if v_d <= v_rd:
        inside = window.zone - STEP
        v_d, v_rd = sheet.record("v_d", window.shear(inside), "kN/m"), window.plain(sheet, inside)
    sheet.assume("its bars are known and no links are given or modelled, so it has none")
    needed = say("it has no stirrups, and needs them within {:.2f} m of its supports", window.zone)
    return sheet.compare(v_d, v_rd, "kN/m", needed)


def _with_links(sheet: Sheet, window: Window, v_face: float) -> Finding:
    sheet.method = "with stirrups"
    sheet.record("v_face", v_face, "kN/m")
    links, material = window.links(), window.forces.panel.strengths
    z = sheet.apply("z", kinematic.shear_lever_arm, d_v=window.d_v)

    def demand(alpha: float) -> float:
        """Pressure within z cot alpha goes straight into the support. A wall's load does not."""
        distance, panel = sia.control_distance(z=z, alpha=alpha), window.forces.panel
        with_walls = v_face - panel.loads.q_max * (distance - window.d_v / 2)
        return max(abs(window.shear(distance)), with_walls if panel.field.burdens else 0.0)

    def reserve(alpha: float) -> float:
        resistance = truss_resistance(sheet.blank(), links.ratio, z, alpha, material)
        return resistance / max(demand(alpha), 1e-6)

    alpha = max(strut_angles(sheet), key=reserve)
    v_d = sheet.record("v_d", demand(alpha), "kN/m")
    v_rd = truss_resistance(sheet, links.ratio, z, alpha, material)
    require_close_links(sheet, links.spacing, sia.control_distance(z=z, alpha=alpha))
    if links.ratio == 0:
        v_d, v_rd = v_face, min(window.at_the_face(sheet)[1], 0.999 * v_face)
        return sheet.compare(v_d, v_rd, "kN/m", "part of a support has no stirrups")
    per_ratio = sia.stirrup_resistance(rho_w=1.0, z=z, f_sd=material.f_sd, alpha=alpha)
    sheet.compare_steel("links", v_d / per_ratio, links.ratio, "%")
    return sheet.compare(v_d, v_rd, "kN/m")


def judge_zone(panel: StaticPanel) -> Finding | None:
    forces, source = forces_in(panel), panel.steel.link_source()
    if isinstance(forces, Sheet) or source is None:
        return None
    needy = [window for window in windows_of(forces) if window.zone > 0]
    if not needy:
        return None
    window = max(needy, key=lambda w: w.zone / min(max(w.links().reach, 0.01), 100.0))
    sheet, reach = window.marked_on(forces.sheet), window.links().reach
    sheet.record("b_s", window.zone, "m")
    sheet.record("b_s_provided", reach, "m")
    provided = say("reach {:.2f} m", reach) if source == MODEL else "cover the element"
    return sheet.verdict(
        reach >= window.zone - STEP,
        say("stirrups are needed within {:.2f} m of the supports and {}", window.zone, provided),
        window.zone / max(reach, 0.01),
    )
