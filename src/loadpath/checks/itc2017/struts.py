"""Shear resistance per unit width, shared by panels and substitute supports."""

import math

import numpy as np

from loadpath.checks.itc2017.materials import Strengths
from loadpath.checks.sheet import Missing, Sheet
from loadpath.codes.sia262 import shear
from loadpath.sentences import say


def plain_resistance(
    sheet: Sheet, d_v: float, strengths: Strengths, elastic: tuple[float, float] | None = None
) -> float:
    """Without stirrups. `elastic` holds the moment and its resistance if the bars do not yield."""
    f_sd, e_s = strengths.f_sd, strengths.e_s
    if elastic:
        eps_v = sheet.apply(
            "eps_v", shear.elastic_strain, f_sd=f_sd, e_s=e_s, m_d=elastic[0], m_rd=elastic[1]
        )
    else:
        factor = sheet.parameter("plastic_strain_factor")
        eps_v = sheet.apply("eps_v", shear.plastic_strain, f_sd=f_sd, e_s=e_s, factor=factor)
    k_g = sheet.apply("k_g", shear.aggregate_factor, d_max=sheet.parameter("aggregate_size_mm"))
    k_d = sheet.apply("k_d", shear.size_factor, eps_v=eps_v, d=d_v, k_g=k_g)
    return sheet.apply(
        "v_rd", shear.resistance_without_stirrups, k_d=k_d, tau_cd=strengths.tau_cd, d_v=d_v
    )


def strut_angles(sheet: Sheet) -> list[float]:
    """Those permitted, steepest first, about a degree apart."""
    flattest, steepest = (
        sheet.parameter("flattest_strut_deg"),
        sheet.parameter("steepest_strut_deg"),
    )
    count = round(abs(math.degrees(steepest - flattest))) + 1
    return [float(angle) for angle in np.linspace(steepest, flattest, count)]


def truss_resistance(
    sheet: Sheet, rho_w: float, z: float, alpha: float, strengths: Strengths
) -> float:
    sheet.record("rho_w", rho_w, "%")
    sheet.record("alpha", alpha, "deg")
    stirrups = sheet.apply(
        "v_rd_s", shear.stirrup_resistance, rho_w=rho_w, z=z, f_sd=strengths.f_sd, alpha=alpha
    )
    return min(stirrups, crushing_resistance(sheet, z, alpha, strengths))


def crushing_resistance(sheet: Sheet, z: float, alpha: float, strengths: Strengths) -> float:
    k_c = sheet.parameter("strut_strength_factor")
    return sheet.apply(
        "v_rd_c", shear.strut_resistance, z=z, k_c=k_c, f_cd=strengths.f_cd, alpha=alpha
    )


def require_close_links(sheet: Sheet, spacing: float, crack_length: float) -> None:
    if spacing > crack_length:
        message = say(
            "closer links: at {:.0f} mm a shear crack can pass between two of them", spacing * 1000
        )
        sheet.doubt(Missing("link spacing", message))
