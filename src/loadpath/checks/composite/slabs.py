"""The hardened slab, which acts with its sheet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loadpath.analysis.continuous_beams import sag
from loadpath.checks.composite import basis
from loadpath.checks.composite.basis import TOP, Concrete, Mesh, given
from loadpath.checks.composite.spans import Slab, design, design_shear, slab_of
from loadpath.checks.concrete.actions import state_loads
from loadpath.checks.context import Check, Context
from loadpath.checks.required import Needs
from loadpath.checks.sheet import Finding, Missing, Sheet, worst
from loadpath.codes.ec2 import shear as ec2
from loadpath.codes.ntc2018 import composite
from loadpath.codes.ntc2018 import deck as ntc
from loadpath.forces.composite import sections
from loadpath.forces.composite.find import is_composite
from loadpath.forces.composite.sections import Area
from loadpath.forces.composite.slab import Span
from loadpath.geometry.plan import Array, left_of
from loadpath.loads.combinations import Situation
from loadpath.loads.parcels import CASES, SELF_WEIGHT
from loadpath.model.elements import Role
from loadpath.report.results import Governing, SteelNeed
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.sheeting import Sheeting


@dataclass(frozen=True, eq=False)
class Subject:
    slab: Slab
    span: Span
    concrete: Concrete
    context: Context

    def compare(self, sheet: Sheet, demand: Array, capacity: Array | float, unit: str) -> Finding:
        """At the worst place. The first axis counts the bands."""
        capacity = np.broadcast_to(capacity, demand.shape)
        ratios = (demand / np.maximum(capacity, 1e-12)).round(6)
        at = np.unravel_index(ratios.argmax(), demand.shape)
        self.slab.locate(sheet, self.span, int(at[0]))
        return sheet.compare(float(demand[at]), float(capacity[at]), unit)

    def top_bars(self, sheet: Sheet) -> Mesh | None:
        """At the root of an overhang."""
        bay, slab = self.span.bay, self.slab
        points = self.span.points(bay.clear[0 if bay.joints[1] is None else 1])
        mesh = basis.mesh_of(slab.member, TOP, slab.direction, points, self.context, sheet)
        if mesh is None:
            sheet.need(basis.no_mesh(slab.member))
        return None if sheet.is_blocked else mesh


def _in_each_span(check: Callable[[Subject, Sheet], Finding], overhangs: bool = True) -> Check:
    def run(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        if not is_composite(member):
            return
        slab, concrete = slab_of(member, context, sheet), basis.concrete_of(member, sheet)
        if slab is None or sheet.is_blocked:
            yield sheet.incomplete()
            return
        state_loads(member, context, sheet)
        for own, spans in slab.parts(sheet):
            if overhangs or not spans[0].bay.is_cantilever:
                yield worst(check(Subject(slab, s, concrete, context), own.fork()) for s in spans)

    return run


def sagging_resistance(
    sheeting: Sheeting, f_y: float, f_cd: float, sheet: Sheet
) -> tuple[float, Callable[[Array], Array]]:
    """With full bond, and as a function of the force that the bond can bring."""
    gamma_m = sheet.parameter("deck_gamma_m")
    n_p = sheet.apply("n_p", composite.steel_force, a=sheeting.area, f_y=f_y, gamma_m=gamma_m)
    n_c = min(
        n_p, sheet.apply("r_c", composite.concrete_force, b=1, h_c=sheeting.topping, f_cd=f_cd)
    )
    x = sheet.apply("x", composite.compressed_depth, n_c=n_c, b=1, f_cd=f_cd)
    e_p, w_pl = sections.plastic_sheet(sheeting)
    section = {"n_p": n_p, "h": sheeting.depth, "e": sheeting.centroid, "e_p": e_p}
    section["m_pa"] = w_pl * f_y / gamma_m

    def bonded(force: Array) -> Array:
        force = np.minimum(force, n_c)
        return ntc.slab_moment.over(n_c=force, x=x * force / n_c, **section)

    return sheet.apply("m_pl_rd", ntc.slab_moment, n_c=n_c, x=x, **section), bonded


def rib_shear(sheeting: Sheeting, concrete: Concrete, sheet: Sheet) -> float:
    """The sheet is not counted as anchored steel."""
    d = sheet.record("d_p", sheeting.depth - sheeting.centroid, "mm")
    k, c_min = sheet.apply("k", ec2.size_factor, d=d), sheet.parameter("shear_c_min")
    v_min = sheet.apply("v_min", ec2.least_stress, c_min=c_min, k=k, f_ck=concrete.f_ck)
    return sheet.apply(
        "v_rd_c", ec2.without_links, v_c=0, v_min=v_min, k_1=0, sigma_cp=0, f_cd=concrete.f_cd,
        b_w=sheeting.least_rib / sheeting.pitch, d=d,
    )  # fmt: skip


def inertias(sheeting: Sheeting, steel: Area, n: float) -> tuple[float, float]:
    """Cracked and uncracked, per width and in units of steel."""
    h_c, ribs = sheeting.topping, sheeting.mean_rib / sheeting.pitch
    whole = sections.block(1 / n, 0, h_c), sections.block(ribs / n, h_c, sheeting.depth), steel
    return sections.cracked(1 / n, h_c, steel).inertia, sections.combined(*whole).inertia


def _bending(subject: Subject, sheet: Sheet) -> Finding:
    sheeting, span, f_cd = subject.slab.sheeting, subject.span, subject.concrete.f_cd
    if span.bay.is_cantilever:
        return _hogging(subject, sheet)
    m_ed, f_y = design(span.moments, sheet), basis.sheet_strength(subject.slab.member, sheet)
    if sheet.is_blocked:
        return sheet.incomplete(float(m_ed.max()), "kNm/m")
    return subject.compare(sheet, m_ed, sagging_resistance(sheeting, f_y, f_cd, sheet)[0], "kNm/m")


def _hogging(subject: Subject, sheet: Sheet) -> Finding:
    sheeting, span, f_cd = subject.slab.sheeting, subject.span, subject.concrete.f_cd
    m_ed = design(-span.moments, sheet).max(axis=1)
    if (mesh := subject.top_bars(sheet)) is None:
        return sheet.incomplete(float(m_ed.max()), "kNm/m")
    b = min(sheeting.rib_bottom, sheeting.rib_top) / sheeting.pitch

    def force(area: Array) -> Array:
        """The bars only yield while the compressed zone stays under half their depth."""
        return np.minimum(area * mesh.f_yd, b * f_cd * mesh.depth / 2)

    def m_rd(area: Array) -> Array:
        return ntc.hogging_moment.over(n_s=force(area), d=mesh.depth, b=b, f_cd=f_cd)

    def required() -> Iterator[SteelNeed]:
        least = _least_over_supports(subject.slab, sheet.blank())
        needs = Needs.of(np.full(len(mesh.area), least), mesh.area)
        most = b * f_cd * mesh.depth / 2 / mesh.f_yd
        needs = needs.meeting(Governing.STRENGTH, lambda area: m_ed / m_rd(area), most)
        return needs.rows("top", "mm2/m")

    n_s = force(mesh.area)
    at = int(n_s.argmin())
    sheet.apply("m_rd", ntc.hogging_moment, n_s=n_s[at], d=mesh.depth[at], b=b, f_cd=f_cd)
    return subject.compare(sheet, m_ed, m_rd(mesh.area), "kNm/m").with_steel(required)


def _shear(subject: Subject, sheet: Sheet) -> Finding:
    slab = subject.slab
    for support in subject.context.structure.carried_by(slab.member):
        post = support.contact.member
        under = (s.contact for s in subject.context.structure.supports_of(slab.member))
        if post.role is Role.COLUMN and not any(c.region.intersects(post.footprint) for c in under):
            sheet.doubt(
                Missing("deck punching", say("a check for punching under '{}'", post.label))
            )
    v_rd = rib_shear(slab.sheeting, subject.concrete, sheet)
    return subject.compare(sheet, design_shear(subject.span, sheet), v_rd, "kN/m")


def _longitudinal_shear(subject: Subject, sheet: Sheet) -> Finding:
    """By either of the two methods that the maker's tests serve."""
    member, sheeting, span = subject.slab.member, subject.slab.sheeting, subject.span
    m, k, tau = (given(member, "deck", f"{key}_N_mm2", sheet) for key in ("m", "k", "tau_u"))
    m_ed, v_ed = design(span.moments, sheet), design_shear(span, sheet)
    gamma_vs, found = sheet.parameter("deck_gamma_vs"), []
    if m is not None and k is not None:
        own, l_s = sheet.fork(), np.maximum(m_ed.max(axis=1) / v_ed, 1e-3)
        own.method = "m-k"
        values = {"d_p": sheeting.depth - sheeting.centroid, "m": m, "a_p": sheeting.area, "k": k}
        v_rd = ntc.m_k_resistance.over(l_s=l_s, gamma_vs=gamma_vs, **values)
        at = int((v_ed / np.maximum(v_rd, 1e-12)).argmax())
        own.apply("v_l_rd", ntc.m_k_resistance, l_s=l_s[at], gamma_vs=gamma_vs, **values)
        found.append(subject.compare(own, v_ed, v_rd, "kN/m"))
    if tau is not None and np.isfinite(f_y := basis.sheet_strength(member, sheet)):
        sheet.method, x = say("partial connection"), span.bay.x
        _, bonded = sagging_resistance(sheeting, f_y, subject.concrete.f_cd, sheet)
        m_rd = bonded(tau / gamma_vs * np.minimum(x - x[0], x[-1] - x))
        found.append(subject.compare(sheet, m_ed, m_rd, "kNm/m"))
    if not found and tau is None:
        what = say("the maker's m and k, or tau_u, for the deck")
        sheet.need(basis.lacking(member, "deck", ("m_N_mm2", "k_N_mm2"), what))
    unjudged = sheet.incomplete(float(v_ed.max()), "kN/m")
    return min(found, key=lambda each: each.utilisation or np.inf, default=unjudged)


def _deflection(subject: Subject, sheet: Sheet) -> Finding:
    slab, span, bay = subject.slab, subject.span, subject.span.bay
    e = sheet.parameter("e_steel_N_mm2")
    creep, e_cm = sheet.parameter("composite_creep_factor"), subject.concrete.e_cm
    n = sheet.apply("n", composite.modular_ratio, e_a=e, e_cm=e_cm, creep=creep)
    inertia = _overhang_inertia(subject, n, sheet) if bay.is_cantilever else _mean(slab.sheeting, n)
    if sheet.is_blocked:
        return sheet.incomplete()
    sheet.assume(say("the slab does not slip on its sheet in service"))
    limits = [(_after_casting(subject), "composite_slab_span_over_sag")]
    if basis.prop_rows(slab.member, sheet):
        limits.append((span.moments, "span_over_deflection"))
    limits = [(_sags(subject, moments) / (e * inertia), key) for moments, key in limits]
    length = bay.length * (1 + bay.is_cantilever)
    return worst(
        subject.compare(
            sheet, design(each, sheet, Situation.RARE), length / sheet.parameter(key), "mm"
        )
        for each, key in limits
    )


def _after_casting(subject: Subject) -> Array:
    """The moments without the slab's own weight. That of a wall on it stays."""
    member, bay, moments = subject.slab.member, subject.span.bay, subject.span.moments.copy()
    case = CASES.index(SELF_WEIGHT)
    g = subject.context.actions.own[member].total[case] / member.footprint.area
    if bay.is_cantilever:
        tip = bay.x[-1 if bay.joints[1] is None else 0]
        moments[:, case] = np.minimum(moments[:, case] + g * (bay.x - tip) ** 2 / 2, 0.0)
    else:
        own = g * (bay.x - bay.x[0]) * (bay.x[-1] - bay.x) / 2
        moments[:, case] = np.maximum(moments[:, case] - own, 0.0)
    return moments


def _sags(subject: Subject, moments: Array) -> Array:
    """For a unit rigidity. An overhang turns with the longest span that could lie behind it."""
    bay = subject.span.bay
    sags = moments @ np.array([sag(bay, row) for row in np.eye(len(bay.x))])
    if bay.is_cantilever:
        lengths = (s.bay.length for s in subject.slab.spans if not s.bay.is_cantilever)
        root = 0 if bay.joints[1] is None else -1
        sags -= moments[..., [root]] * max(lengths, default=0.0) / 3 * np.abs(bay.x - bay.x[root])
    return np.asarray(sags)


def _mean(sheeting: Sheeting, n: float) -> float:
    bare = sections.sheet_section(sheeting)
    steel = Area(bare.area, bare.depth + sheeting.topping, bare.inertia)
    return sum(inertias(sheeting, steel, n)) / 2


def _overhang_inertia(subject: Subject, n: float, sheet: Sheet) -> float:
    """The mean of the uncracked section and of the top bars' cracked one."""
    sheeting = subject.slab.sheeting
    if (mesh := subject.top_bars(sheet)) is None:
        return np.nan
    bars = Area(max(float(mesh.area.min()), 1e-9), max(float(mesh.depth.min()), 1e-3))
    ribs = sheeting.least_rib / sheeting.pitch / n
    _, whole = inertias(sheeting, Area(bars.area, sheeting.depth - bars.depth), n)
    return (sections.cracked(ribs, sheeting.height, bars).inertia + whole) / 2


bending, shear, deflection = map(_in_each_span, (_bending, _shear, _deflection))
longitudinal_shear = _in_each_span(_longitudinal_shear, overhangs=False)


def min_reinforcement(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """A mesh both ways, and more along the ribs where the slab goes on over a support."""
    if (slab := slab_of(member, context, sheet)) is None:
        yield sheet.incomplete()
        return
    least = sheet.parameter("deck_least_mesh_mm2_m")
    middles = np.concatenate([span.points(sum(span.bay.clear) / 2) for span in slab.spans])
    places = [(each, middles, least) for each in (slab.direction, left_of(slab.direction))]
    if len(over := _over_supports(slab.spans)):
        places.append((slab.direction, over, _least_over_supports(slab, sheet)))
    where, greatest = say("the least top mesh"), max(area for _, _, area in places)
    sheet.compare_steel(where, greatest, None, "mm2/m", Governing.MINIMUM)
    found = []
    for direction, points, area in places:
        if (mesh := basis.mesh_of(member, TOP, direction, points, context, sheet)) is None:
            sheet.need(basis.no_mesh(member))
        # Modelled bars thin out towards the edges.
        provided = float(np.quantile(mesh.area, 0.15)) if mesh else np.nan
        if mesh:
            sheet.compare_steel(where, area, provided, "mm2/m", Governing.MINIMUM)
        found.append(sheet.require(area, provided, "mm2/m"))
    yield worst(found[::-1])


def _least_over_supports(slab: Slab, sheet: Sheet) -> float:
    key = "deck_propped_mesh_pct" if basis.prop_rows(slab.member, sheet) else "deck_mesh_pct"
    return sheet.apply(
        "a_s_min", composite.least_transverse_steel,
        rho_min=sheet.parameter(key), h_c=slab.sheeting.topping,
    )  # fmt: skip


def _over_supports(spans: Sequence[Span]) -> Array:
    ends = [
        span.points(x)
        for span in spans
        for x, is_inner in zip(span.bay.clear, span.is_inner, strict=True)
        if is_inner
    ]
    return np.concatenate(ends) if ends else np.empty((0, 2))
