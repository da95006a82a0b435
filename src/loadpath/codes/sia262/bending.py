"""Bending of a section whose tension steel yields. Axial force is left out."""

from math import sqrt

from loadpath.formula import formula

STRESS_BLOCK_SHARE = 0.85
_CLAUSE = "SIA 262, as in ITC 2017 examples 1.3.3"


@formula("mm", _CLAUSE)
def compression_depth(*, a_s: float, f_sd: float, f_cd: float, b: float) -> float:
    return a_s * f_sd / (STRESS_BLOCK_SHARE * b * f_cd)


@formula("mm", _CLAUSE)
def lever_arm(*, d: float, x: float) -> float:
    return d - STRESS_BLOCK_SHARE * x / 2


@formula("kNm/m", _CLAUSE)
def moment_resistance(*, a_s: float, f_sd: float, z: float) -> float:
    return a_s * f_sd * z


@formula("mm2/m", _CLAUSE)
def required_steel(*, m_d: float, d: float, b: float, f_sd: float, f_cd: float) -> float:
    """The inverse of `moment_resistance`."""
    return b * f_cd / f_sd * (d - sqrt(max(d**2 - 2 * m_d / (b * f_cd), 0.0)))


@formula("", "strain compatibility")
def yield_limit(*, eps_cu: float, f_sd: float, e_s: float) -> float:
    """The largest x/d at which the steel still yields."""
    return eps_cu / (eps_cu + f_sd / e_s)
