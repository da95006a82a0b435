"""Shear resistance without and with stirrups."""

from math import cos, sin, tan

from loadpath.formula import formula

_PLAIN = "SIA 262 4.3.3.2"
_STIRRUPS = "SIA 262 4.3.3.3"


@formula("", _PLAIN)
def aggregate_factor(*, d_max: float) -> float:
    return 48 / (16 + 1000 * d_max)


@formula("", _PLAIN)
def elastic_strain(*, f_sd: float, e_s: float, m_d: float, m_rd: float) -> float:
    return f_sd / e_s * m_d / m_rd


@formula("", _PLAIN)
def plastic_strain(*, f_sd: float, e_s: float, factor: float) -> float:
    return factor * f_sd / e_s


@formula("", _PLAIN)
def size_factor(*, eps_v: float, d: float, k_g: float) -> float:
    return 1 / (1 + eps_v * 1000 * d * k_g)


@formula("kN/m", _PLAIN)
def resistance_without_stirrups(*, k_d: float, tau_cd: float, d_v: float) -> float:
    return k_d * tau_cd * d_v


@formula("kN/m", _STIRRUPS)
def stirrup_resistance(*, rho_w: float, z: float, f_sd: float, alpha: float) -> float:
    return rho_w * z * f_sd / tan(alpha)


@formula("kN/m", _STIRRUPS)
def strut_resistance(*, z: float, k_c: float, f_cd: float, alpha: float) -> float:
    return z * k_c * f_cd * sin(alpha) * cos(alpha)


@formula("mm", _STIRRUPS)
def control_distance(*, z: float, alpha: float) -> float:
    """From the support's face to the section that the stirrups are checked at."""
    return z / tan(alpha)


@formula("kN", _STIRRUPS)
def end_tie_force(*, reaction: float, alpha: float) -> float:
    return reaction / tan(alpha)


@formula("kN", _STIRRUPS)
def tie_resistance(*, a_s: float, f_sd: float) -> float:
    return a_s * f_sd
