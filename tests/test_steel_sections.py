"""Steel sections: their tables, names and outlines, and those of the shared models."""

import math
import random
import re

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_materials
from shapely import affinity
from structuralcodes.geometry import profiles

import loadpath
from loadpath.analysis.lateral_buckling import Rigidities, Stretch, critical_factor
from loadpath.model.steel_names import _table, larger_than, named
from loadpath.model.steel_outlines import recognised

pytestmark = pytest.mark.usefixtures("no_fixes")


@pytest.mark.parametrize("series", ["IPE", "HEA", "HEB", "HEM", "IPN", "UPN", "UPE"])
def test_every_rolled_section_agrees_with_structuralcodes(series):
    names = [name for name in _table() if name.startswith(series)]
    assert len(names) >= 14
    for name in names:
        ours = named(name)
        theirs = getattr(profiles, "HE" if series[0] == "H" else series)(name.replace(" ", ""))
        sizes = np.array([ours.h, ours.b, ours.t_w, ours.t_f]) * 1e3
        assert sizes == pytest.approx([theirs.h, theirs.b, theirs.tw, theirs.tf]), name
        found = ours.area * 1e6, ours.i_y * 1e12, ours.i_z * 1e12, ours.w_el_y * 1e9
        assert found == pytest.approx((theirs.A, theirs.Iy, theirs.Iz, theirs.Wely), rel=0.01), name


@pytest.mark.parametrize(
    ("name", "a", "w_pl_y", "w_pl_z", "i_t"),
    [
        ("IPE 180", 23.95, 166.4, 34.60, 4.79),
        ("IPE 600", 156.0, 3512, 485.6, 165.4),
        ("HEA 300", 112.5, 1383, 641.2, 85.17),
        ("HEB 200", 78.08, 642.5, 305.8, 59.28),
        ("HEM 300", 303.1, 4078, 1913, 1408),
        ("RHS 200x100x8 EN 10210", 44.8, 282, 172, 1804),
        ("SHS 100x5", 18.4, 64.6, 64.6, 441),
        ("CHS 168.3x8", 40.3, 206, 206, 2595),
    ],
)
def test_properties_against_published_tables(name, a, w_pl_y, w_pl_z, i_t):
    """ArcelorMittal's, EN 10210-2 and EN 10219-2, in cm."""
    section = named(name)
    found = section.area * 1e4, section.w_pl_y * 1e6, section.w_pl_z * 1e6
    assert found == pytest.approx((a, w_pl_y, w_pl_z), rel=0.005)
    assert 0.97 * i_t < section.i_t * 1e8 < 1.005 * i_t


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("CL_28_stalen_balk_HEB:HE220B:203372", "HEB 220"),
        ("Trave ipe-180 S355", "IPE 180"),
        ("HE 300 A", "HEA 300"),
        ("IPBl 200", "HEA 200"),
        ("UNP200", "UPN 200"),
        ("Träger RHS 120x80x5", "RHS 120x80x5"),
        ("Tubo Ø114,3x5", "CHS 114.3x5"),
        ("L 100x10", "L 100x100x10"),
        ("HE 200 AA", None),
        ("IPE 200 A", None),
        ("IPE 185", None),
        ("Pipe 200", None),
        ("Beam 300x500", None),
        ("RHS 100x50x40", None),
    ],
)
def test_names(text, name):
    section = named(text)
    assert (section and section.name) == name


@pytest.mark.parametrize(
    "name",
    ["IPE 240", "HEA 100", "IPN 200", "UPN 160", "UPE 200", "RHS 120x80x5", "CHS 88.9x4", "RD 60",
     "L 120x80x8", "T 100x120x8x10", "I 500x200x8x16", "FL 200x20"],
)  # fmt: skip
def test_an_outline_is_recognised_however_it_lies(name):
    section, chance = named(name), random.Random(name)
    for mirror in (1, -1):
        turn = chance.uniform(0, 2 * math.pi)
        cut = affinity.scale(section.outline, mirror, 1, origin=(0, 0))
        found, depth = recognised(affinity.rotate(cut, turn, (1, 2), use_radians=True))
        assert (found.name, found.w_pl_y) == (name, pytest.approx(section.w_pl_y, rel=1e-3))
        is_round = name.startswith(("CHS", "RD"))
        assert is_round or abs(depth @ (-math.sin(turn), math.cos(turn))) == pytest.approx(1)


@pytest.mark.parametrize("name", ["IPE 500", "I 407x178x8x13", "SHS 80x4", "CHS 114.3x5", "RD 60"])
def test_the_sections_offered_as_fixes_are_known_and_ever_stiffer(name):
    for names in larger_than(named(name)):
        inertias = [named(each).i_y for each in (name, *names)]
        assert len(inertias) > 2
        assert inertias == sorted(inertias)


X = np.linspace(0, 1, 401)


@pytest.mark.parametrize(
    ("stretch", "moments", "factor"),
    [
        (Stretch((0, 1), (0, 1)), np.ones(len(X)), math.pi),
        (Stretch((0, 1), (0, 1)), np.minimum(X, 1 - X) / 2, 16.94),
        (Stretch((0, 1), (0, 1)), X * (1 - X) / 2, 28.3),
        (Stretch((0, 1), (0,), is_rooted=True), X - 1, 4.013),
        (Stretch((0, 1), (0,), is_rooted=True), -((1 - X) ** 2) / 2, 12.85),
        (Stretch((0, 1), (0, 1), held_at=0.1), -np.ones(len(X)), (1 + math.pi**2 / 100) / 0.2),
    ],
)
def test_critical_loads_of_a_narrow_beam(stretch, moments, factor):
    """Timoshenko and Gere, chapter 6. Held at a height a, it takes (GJ + Ncr a^2) / (2 a)."""
    found = critical_factor(stretch, Rigidities(1, 1, 0), X, moments, 0 * X, 0.0)
    assert found == pytest.approx(factor, rel=0.002)


@pytest.mark.parametrize(
    ("model", "beams", "without"),
    [
        ("revit2011-ifc2x3-duplex", 8, 0),
        ("revit2014-ifc2x3-schependomlaan-structural", 24, 0),
        ("revit2021-ifc2x3-frame", 43, 0),
        ("tekla2026-ifc4-swiss-rebar", 5, 0),
        ("tekla2026-ifc4x3-swiss-rebar", 10, 0),
    ],
)
def test_every_shared_steel_beam_has_its_section_or_a_reason(shared, model, beams, without):
    """The models whose materials name steel. Their other bodies are dropped, to save time."""
    file = ifcopenshell.open(shared / "models" / f"{model}.ifc")
    steel = {
        beam.GlobalId
        for beam in file.by_type("IfcBeam")
        if any(re.search("steel|staal|S235", each.Name, re.I) for each in get_materials(beam))
    }
    for other in file.by_type("IfcElement"):
        if other.GlobalId not in steel and not other.is_a("IfcOpeningElement"):
            other.Representation = None
    report = loadpath.check(file, rules=["ntc2018"])
    main = {c.element: c for c in report.checks if c.rule.endswith((".bending", ".axial"))}
    assert len(steel) == beams
    others = {
        e.guid for e in report.elements if e.role == "footing" or "fitting" in (e.reason or "")
    }
    steel -= others  # piles, and stubs of 0.25 m
    reasons = [main[guid].message for guid in steel if "section" not in main[guid].values]
    assert len(reasons) == without
    assert all("its section" in reason for reason in reasons)
    for each in (each for each in report.elements if each.guid in steel):
        stated, found = named(each.name), main[each.guid].values.get("section")
        assert not (stated and found) or found == stated.name
