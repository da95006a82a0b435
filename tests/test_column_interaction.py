"""The M-N interaction against closed forms."""

import math

import numpy as np
import pytest
import shapely
from shapely import affinity

from loadpath.analysis.interaction import ReinforcedSection, principal_axes
from loadpath.analysis.sections import ElasticPlastic, StressBlock

F_C, F_S, E_S = 44e3, 600e3, 205e6
B, H, D, BAR = 0.3, 0.5, 0.45, 5e-4
RECTANGLE = shapely.box(0, 0, B, H)
CORNERS = [(x, y) for x in (0.05, 0.25) for y in (0.05, 0.45)]
UP = np.array([0.0, 1.0])


def section(outline=RECTANGLE, bars=()):
    places = np.array(bars, dtype=float).reshape(-1, 2)
    materials = StressBlock(F_C, 0.85, 0.003), ElasticPlastic(F_S, E_S)
    return ReinforcedSection(outline, places, np.full(len(places), BAR), *materials)


@pytest.mark.parametrize("e", [0.0, 0.01, 0.1, 0.2])
def test_plain_concrete_carries_a_block_centred_on_the_force(e):
    assert section().resistance(e * UP) == pytest.approx(F_C * B * (H - 2 * e), rel=2e-3)


def test_plain_concrete_carries_nothing_outside_its_outline():
    assert section().resistance(0.3 * UP) == 0


@pytest.mark.parametrize(("a", "b"), [(0.24, 0.3), (0.15, 0.45), (0.27, 0.2)])
def test_a_force_near_a_corner_is_carried_by_a_triangle(a, b):
    found = section().resistance(np.array([B / 2 - a / 3, H / 2 - b / 3]))
    assert found == pytest.approx(F_C * a * b / 2, rel=5e-3)


def test_half_a_ring():
    ring = shapely.Point(0, 0).buffer(0.3, 32).difference(shapely.Point(0, 0).buffer(0.2, 32))
    e = 4 * (0.3**3 - 0.2**3) / (3 * math.pi * (0.3**2 - 0.2**2))
    assert section(ring).resistance(e * UP) == pytest.approx(F_C * ring.area / 2, rel=5e-3)


def test_the_diagram_runs_from_the_bars_yield_force_to_the_squash_load():
    diagram = section(bars=CORNERS).diagram(UP)
    assert diagram[0] == pytest.approx([-4 * BAR * F_S, 0], abs=0.1)
    assert diagram[-1] == pytest.approx([F_C * B * H + 4 * BAR * (F_S - F_C), 0], abs=0.1)
    assert (diagram[1:-1, 1] > 0).all()


def test_the_balanced_point():
    x = D * 0.003 / (0.003 + F_S / E_S)
    block, pull = F_C * B * 0.85 * x, 2 * BAR * F_S
    push = 2 * BAR * (E_S * 0.003 * (1 - 0.05 / x) - F_C)
    n, m = block + push - pull, block * (H - 0.85 * x) / 2 + (push + pull) * 0.2
    assert 0.995 * n < section(bars=CORNERS).resistance(m / n * UP) < 1.0001 * n


def test_pure_bending_with_tension_bars():
    pull = 2 * BAR * F_S
    found = section(bars=CORNERS[::2]).load_factor(np.array([0.0, 0.0, 1.0]))
    assert found == pytest.approx(pull * (D - pull / (2 * B * F_C)), rel=2e-3)


@pytest.mark.parametrize("turn", [17, 90, 233])
def test_an_angle_resists_the_same_however_it_is_turned_and_placed(turn):
    outline = RECTANGLE.union(shapely.box(0, 0, 0.7, 0.2))
    bars, e = shapely.MultiPoint([*CORNERS, (0.65, 0.1)]), shapely.Point(0.03, -0.08)
    expected = section(outline, shapely.get_coordinates(bars)).resistance(np.array(e.coords[0]))
    outline, bars, e = (affinity.rotate(each, turn, (0, 0)) for each in (outline, bars, e))
    outline, bars = (affinity.translate(each, 2.7e6, 1.1e6) for each in (outline, bars))
    found = section(outline, shapely.get_coordinates(bars)).resistance(np.array(e.coords[0]))
    assert found == pytest.approx(expected, rel=1e-4)


def test_principal_axes_of_a_turned_rectangle():
    radii, axes = principal_axes(affinity.rotate(RECTANGLE, 30))
    assert radii == pytest.approx(np.array([B, H]) / math.sqrt(12))
    assert abs(axes[0] @ (math.sqrt(3) / 2, 0.5)) == pytest.approx(1)
