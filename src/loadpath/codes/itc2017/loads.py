"""Equivalent static loads. `phi` is the dynamic load factor; there are no partial factors."""

from math import sin

from loadpath.formula import formula


@formula("kN/m2", "ITC 2017 6.3")
def permanent_load(*, h: float, gamma_c: float, g_finishes: float, g_soil: float) -> float:
    return h * gamma_c + g_finishes + g_soil


@formula("kN/m2", "ITC 2017 6.3")
def roof_load(*, g_k: float, phi: float, q_k: float, psi_2: float, q_k1: float) -> float:
    return g_k + phi * q_k + psi_2 * q_k1


@formula("kN/m2", "ITC 2017 6.5.1")
def earth_pressure_at_rest(*, friction: float, gamma: float, depth: float) -> float:
    """Taken at the wall's mid-height and applied over all of it."""
    return (1 - sin(friction)) * gamma * depth


@formula("kN/m2", "ITC 2017 6.5")
def wall_load(*, e_0: float, phi: float, q_k: float) -> float:
    return e_0 + phi * q_k


@formula("kN/m2", "ITC 2017 6.4")
def raft_load(*, delta: float, g_k: float, phi: float, q_k: float, water: float) -> float:
    """`g_k` is all that stands on the raft, quasi-permanent, without the raft itself."""
    return delta * (g_k + phi * q_k) + water


@formula("m2", "ITC 2017 examples 4.3.1")
def column_patch_area(*, share: float, l_x1: float, l_x2: float, l_y1: float, l_y2: float) -> float:
    """Where the soil pressure gathers under a column, from the spans on its four sides."""
    return share * (l_x1 + l_x2) / 2 * (l_y1 + l_y2) / 2
