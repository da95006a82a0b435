"""The bare sheet as formwork, under wet concrete and the works load."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from loadpath.checks.composite.basis import given, profile_of, prop_rows, sheet_strength
from loadpath.checks.composite.spans import Slab, slab_of
from loadpath.checks.context import Check, Context
from loadpath.checks.sheet import PROJECT_FILE, Finding, Sheet, worst
from loadpath.codes.ntc2018 import deck as ntc
from loadpath.forces.composite.find import is_composite
from loadpath.forces.composite.sections import Area, sheet_section
from loadpath.forces.composite.slab import Span
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.sheeting import Sheeting


@dataclass(frozen=True)
class Scheme:
    """Shares of q L and of q L^4 / EI. Each has the moment q L^2 / 8."""

    sagging: tuple[bool, ...]
    shear: float
    sag: float
    bearing: float = 0.01
    """That counts against crippling: more only where the shears on both sides are alike."""


SIMPLE = Scheme((True,), 0.5, 5 / 384)
CONTINUOUS = Scheme((True, False), 0.625, 0.0092, 0.05)
"""Two equal spans, of which one is cast first."""
OVERHANG = Scheme((False,), 0.5, 1 / 128)
"""With twice its length for a span."""


@dataclass(frozen=True, eq=False)
class Formwork:
    member: Member
    sheeting: Sheeting
    scheme: Scheme
    span: float
    e: float
    sag: float
    q_d: float


def effective_section(
    sheeting: Sheeting, stress: float, e: float, sagging: bool, sheet: Sheet
) -> Area:
    """With plain flanges: stiffeners are not counted."""
    flange = sheeting.crest if sagging else sheeting.rib_bottom
    shares = []
    for name, b, k, psi in (("flange", flange, ntc.FLANGE, 1), ("web", sheeting.web, ntc.WEB, -1)):
        critical = sheet.apply(
            f"sigma_cr_{name}", ntc.critical_stress, k_sigma=k, e=e, t=sheeting.thickness, b=b
        )
        slenderness = sheet.apply(
            f"lambda_{name}", ntc.slenderness, sigma=stress, sigma_cr=critical
        )
        shares.append(
            sheet.apply(f"rho_{name}", ntc.effective_share, lambda_p=slenderness, psi=psi)
        )
    return sheet_section(sheeting, sagging, *shares)


def moment_resistance(
    sheeting: Sheeting, f_y: float, e: float, sagging: bool, sheet: Sheet
) -> float:
    section = effective_section(sheeting, f_y, e, sagging, sheet)
    sheet.record("a_eff", section.area, "mm2/m")
    w_eff = section.inertia / max(section.depth, sheeting.height - section.depth)
    gamma_m = sheet.parameter("deck_gamma_m")
    return sheet.apply("m_rd", ntc.bending_resistance, w_eff=w_eff, f_y=f_y, gamma_m=gamma_m)


def shear_resistance(sheeting: Sheeting, f_y: float, e: float, sheet: Sheet) -> float:
    t, gamma_m = sheeting.thickness, sheet.parameter("deck_gamma_m")
    lambda_w = sheet.apply("lambda_w", ntc.web_slenderness, s_w=sheeting.web, t=t, f_y=f_y, e=e)
    f_bv = sheet.apply("f_bv", ntc.shear_strength, f_y=f_y, lambda_w=lambda_w)
    a_v = sheet.apply("a_v", ntc.shear_area, h_p=sheeting.height, t=t, pitch=sheeting.pitch)
    return sheet.apply("v_rd", ntc.shear_resistance, a_v=a_v, f_bv=f_bv, gamma_m=gamma_m)


def _formwork(slab: Slab, scheme: Scheme, span: float, sheet: Sheet) -> Formwork:
    sheeting, e = slab.sheeting, sheet.parameter("e_steel_N_mm2")
    concrete = sheet.parameter("concrete_weight_kN_m3")
    g = concrete * sheeting.mean_depth + sheet.parameter("steel_weight_kN_m3") * sheeting.area
    sheet.record("g_k", g, "kN/m2")
    gross, sagging = sheet_section(sheeting), scheme.sagging[0]
    stress = ntc.moment(q_d=g, span=span) * sheeting.height / 2 / gross.inertia
    inertia = effective_section(sheeting, stress, e, sagging, sheet.blank()).inertia
    stiffness = {"share": scheme.sag, "span": span, "e": e, "i": inertia}
    sag = sheet.apply("delta", ntc.sag, q=g, **stiffness)
    if sag > sheet.parameter("deck_ponding_share") * sheeting.depth:
        g += sheet.apply("g_ponding", ntc.ponding, delta=sag, unit_weight=concrete)
        sag = sheet.apply("delta_ponded", ntc.sag, q=g, **stiffness)
    q_d = sheet.apply(
        "q_d", ntc.design_load, gamma_g=sheet.parameter("gamma_g1"), g=g,
        gamma_q=sheet.parameter("gamma_q"), q=sheet.parameter("works_load_kN_m2"),
    )  # fmt: skip
    return Formwork(slab.member, sheeting, scheme, span, e, sag, q_d)


def _scheme(span: Span, prop_rows: int, is_continuous: bool) -> tuple[Scheme, float]:
    """With the length that stands for its span."""
    length = span.bay.length
    if span.bay.is_cantilever:
        return (SIMPLE, length / prop_rows) if prop_rows else (OVERHANG, 2 * length)
    goes_on = prop_rows or (is_continuous and span.has_a_neighbour)
    return CONTINUOUS if goes_on else SIMPLE, length / (prop_rows + 1)


def _as_formwork(check: Callable[[Formwork, Sheet], Finding]) -> Check:
    def run(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        if not is_composite(member):
            return
        if (slab := slab_of(member, context, sheet)) is None:
            yield sheet.incomplete()
            return
        rows, continuous = prop_rows(member, sheet), member.settings.deck.continuous
        sheet.cite("deck.continuous", continuous, PROJECT_FILE)
        for own, spans in slab.parts(sheet):
            longest: dict[Scheme, tuple[Span, float]] = {}
            for span in sorted(spans, key=lambda span: round(span.bay.length, 4)):
                scheme, length = _scheme(span, rows, bool(continuous))
                longest[scheme] = span, length
            found = []
            for scheme, (span, length) in longest.items():
                trial = own.fork()
                slab.locate(trial, span)
                if scheme is CONTINUOUS:
                    trial.method = say("two equal spans")
                found.append(check(_formwork(slab, scheme, length, trial), trial))
            yield worst(found)

    return run


def _bending(form: Formwork, sheet: Sheet) -> Finding:
    m_ed = sheet.apply("m_ed", ntc.moment, q_d=form.q_d, span=form.span)
    return sheet.compare(m_ed, _least_resistance(form, sheet), "kNm/m")


def _least_resistance(form: Formwork, sheet: Sheet) -> float:
    if (stated := given(form.member, "deck", "moment_kNm_m", sheet)) is not None:
        return stated
    f_y = sheet_strength(form.member, sheet)
    if math.isnan(f_y):
        return f_y
    sagging = min(
        form.scheme.sagging,
        key=lambda each: moment_resistance(form.sheeting, f_y, form.e, each, sheet.blank()),
    )
    return moment_resistance(form.sheeting, f_y, form.e, sagging, sheet)


def _shear(form: Formwork, sheet: Sheet) -> Finding:
    """The webs in shear, and against crippling on an end support and on an inner one."""
    f_y, load = sheet_strength(form.member, sheet), {"q_d": form.q_d, "span": form.span}
    v_ed = sheet.apply("v_ed", ntc.support_force, share=form.scheme.shear, **load)
    if math.isnan(f_y):
        return sheet.incomplete(v_ed, "kN/m")
    sheeting, crippling = form.sheeting, say("crippling of the webs")
    v_rd = shear_resistance(sheeting, f_y, form.e, sheet)
    webs = {
        "t": sheeting.thickness, "f_y": f_y, "e": form.e, "pitch": sheeting.pitch,
        "r": sheet.parameter("deck_bend_radius_mm"), "gamma_m": sheet.parameter("deck_gamma_m"),
        "phi": math.asin(sheeting.height / sheeting.web),
    }  # fmt: skip
    r_end = sheet.apply(
        "r_w_end", ntc.crippling_resistance, alpha=0.075, l_a=SIMPLE.bearing, **webs
    )
    at_the_end = ntc.support_force(share=SIMPLE.shear, **load)
    found = [sheet.compare(v_ed, v_rd, "kN/m"), sheet.compare(at_the_end, r_end, "kN/m", crippling)]
    if form.scheme is not SIMPLE:
        r_rd = sheet.apply(
            "r_w_inner", ntc.crippling_resistance, alpha=0.15, l_a=form.scheme.bearing, **webs
        )
        both = sheet.apply(
            "interaction", ntc.support_interaction, m_ed=ntc.moment(**load),
            m_rd=_least_resistance(form, sheet), r_ed=2 * v_ed, r_rd=r_rd,
        )  # fmt: skip
        found.append(sheet.compare(max(both, 2 * v_ed / r_rd) * r_rd, r_rd, "kN/m", crippling))
    return worst(found)


def _deflection(form: Formwork, sheet: Sheet) -> Finding:
    limit = form.span / sheet.parameter("deck_span_over_sag")
    return sheet.compare(form.sag, min(limit, sheet.parameter("deck_largest_sag_mm")), "mm")


bending, shear, deflection = map(_as_formwork, (_bending, _shear, _deflection))


def dimensions(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    if (sheeting := profile_of(member, sheet, ("height", "thickness"))) is None:
        return
    sizes = (
        ("deck_least_depth_mm", sheeting.depth, say("the slab's depth")),
        ("deck_least_topping_mm", sheeting.topping, say("the concrete above the ribs")),
        ("deck_least_sheet_mm", sheeting.thickness, say("the sheet's thickness")),
    )
    yield worst(
        sheet.require(sheet.parameter(key), round(size, 5), "mm", what) for key, size, what in sizes
    )
