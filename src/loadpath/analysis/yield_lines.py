"""Limit loads and support shears of uniformly loaded rectangles. Spans are clear, l_x <= l_y."""

from loadpath.formula import formula

_TWO_WAY = "yield lines at 45 degrees"
_ONE_WAY = "plastic hinges in a strip"


@formula("", "geometry")
def span_ratio(*, l_x: float, l_y: float) -> float:
    return l_y / l_x


@formula("kNm/m", _TWO_WAY)
def moment_sum(*, m_span: float, m_1: float, m_2: float) -> float:
    return m_1 + 2 * m_span + m_2


@formula("kN/m2", _TWO_WAY)
def two_way_limit_load(*, l_x: float, l_y: float, s_x: float, s_y: float) -> float:
    """An upper bound, for a rectangle held on four sides with constant bars."""
    return 12 * s_x / (3 * l_x**2 - l_x**3 / l_y) + 12 * s_y / (3 * l_x * l_y - l_x**2)


@formula("kN/m2", _ONE_WAY)
def one_way_limit_load(*, l_x: float, m_span: float, m_1: float, m_2: float) -> float:
    return 8 * (m_span + (m_1 + m_2) / 2) / l_x**2


@formula("kN/m2", _TWO_WAY)
def uniform_bound(*, force: float, area: float) -> float:
    """A uniform load that does at least the work of a force placed anywhere on the panel."""
    return 3 * force / area


@formula("kN/m", _TWO_WAY)
def long_edge_shear(*, q: float, l_x: float, l_y: float, d_v: float) -> float:
    return q * (2 * l_y - l_x - d_v) * (l_x - d_v) / (4 * (l_y - d_v))


@formula("kN/m", _TWO_WAY)
def short_edge_shear(*, q: float, l_x: float, d_v: float) -> float:
    return q * (l_x - d_v) / 4


@formula("kN/m", _ONE_WAY)
def strip_shear(*, q: float, l_x: float, d_v: float) -> float:
    return q * (l_x - d_v) / 2


@formula("kN/m", "equilibrium of a strip")
def shear_from_end_moments(*, m_1: float, m_2: float, l_x: float) -> float:
    return abs(m_1 - m_2) / l_x


@formula("kNm/m", "elastic strip, both ends clamped")
def clamped_moment(*, q: float, l_x: float) -> float:
    return q * l_x**2 / 12


@formula("", "strip method")
def jamb_load_factor(*, b_opening: float, b_strip: float) -> float:
    """A strip beside an opening carries its own width and its share of the opening's."""
    return 1 + b_opening / b_strip
