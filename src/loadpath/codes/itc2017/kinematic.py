"""The loads and zones that follow from a panel's limit load."""

from loadpath.formula import formula


@formula("kN/m2", "ITC 2017 examples 1.3.5, 1.8.5")
def shear_load(*, q_rd: float, q_max: float, factor: float) -> float:
    """A panel cannot deliver more than its limit load. `factor` is above 1 for a raft."""
    return factor * min(q_rd, q_max)


def mechanism_forms(*, q_rd: float, q_max: float) -> bool:
    return q_rd <= q_max


@formula("mm", "ITC 2017 examples 1.3.5")
def shear_lever_arm(*, d_v: float) -> float:
    return 0.95 * d_v


@formula("m", "ITC 2017 examples 1.3.5")
def stirrup_zone_of_mechanism(*, l_x: float, d_v: float) -> float:
    return max(2 * d_v, l_x / 4)


@formula("m", "ITC 2017 examples 1.7.5")
def stirrup_zone_without_mechanism(*, l_x: float, v_rd: float, q: float) -> float:
    return l_x / 2 - v_rd / q


@formula("kN/m2", "ITC 2017 7.7.5")
def substitute_load(*, q_rd: float, q_max: float, overstrength: float, factor: float) -> float:
    return factor * min(overstrength * q_rd, q_max)


@formula("mm2/m", "ITC 2017 examples 1.6.2")
def minimum_steel(*, rho_min: float, d: float) -> float:
    return rho_min * d
