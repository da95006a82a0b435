"""Rules that are only met or broken have no utilisation, and no figure hides a failure."""

import json
import re

import ifcopenshell
import ifcopenshell.util.element
import pytest

from helpers import ROOT, SAMPLES, cli, element, one, table
from ifc_model import Model
from loadpath.checks.sheet import Sheet, worst
from loadpath.report.baseline import compare, read_baseline
from loadpath.report.page import colours
from loadpath.report.topics import issues_of
from test_concrete_plates import PROJECT as SLABS
from test_concrete_plates import strip

pytestmark = pytest.mark.usefixtures("no_fixes")

STORED = ROOT / "tests" / "data" / "format1" / "ntc2018"
DETAILING = re.compile(r"\.(cover|.*spacing|m(in|ax)-.*|links|ring|plain|dimensions|stirrup-zone)$")
CLOSER_LINKS = "beam_link_spacing_mm = 210\n"
THIN_COVER = table("IfcSlab, IfcBeam, IfcColumn, IfcWall, IfcFooting", "cover_mm = 10")


@pytest.mark.parametrize(
    ("name", "more"),
    [("frame", THIN_COVER), ("beam8m", ""), ("stair", ""), ("mezzanine", ""),
     ("shelter1-faults", ""), ("shelter3", THIN_COVER)],
    ids=lambda each: each[:15].strip(),
)  # fmt: skip
def test_no_figure_of_a_sample_misleads(run, name, more):
    project = (SAMPLES / f"{name}.toml").read_text(encoding="utf-8")
    report = run(SAMPLES / f"{name}.ifc", project + more)
    details = [
        c
        for c in report.checks
        if DETAILING.search(c.rule) or c.part in ("detailing", "least steel")
    ]
    assert details
    assert {check.utilisation for check in details} == {None}
    assert all(c.excess > 1 for c in details if c.status == "fail" and c.capacity != 0)
    for each in (*report.checks, *report.elements):
        assert each.status != "fail" or each.utilisation is None or each.utilisation >= 1
    for each in report.elements:
        if each.status == "pass" and each.utilisation:
            assert not DETAILING.search(each.governing_rule)
    for check in report.checks:
        for demand, capacity in re.findall(r"([\d.]+) > ([\d.]+)", check.message):
            assert float(demand) > float(capacity)
    assert not [issue.title for issue in issues_of(report) if re.search("cover.* at ", issue.title)]


@pytest.mark.parametrize(
    ("demand", "capacity", "words"),
    [
        (25.04, 25.0, "25.04 > 25.00 kN"),
        (0.3002, 0.3, "0.3002 > 0.3000 kN"),
        (25.000001, 25.0, "just over 25.0 kN"),
        (2e-9, 1e-9, "2.00 times its capacity"),
        (1.001e-9, 1e-9, "just over its capacity"),
        (1e-6, 0.0, "the capacity is zero"),
        (0.0, 0.0, "nothing is asked of it"),
        (25.0, 25.0, "25.0 <= 25.0 kN"),
    ],
)
def test_a_comparison_is_worded_so_that_it_is_true(demand, capacity, words):
    assert Sheet({}).compare(demand, capacity, "kN").message == words


def test_a_rule_that_is_just_met_does_not_hide_a_utilisation_and_a_broken_one_does():
    sheet = Sheet({})
    used = sheet.compare(1, 4, "kN")
    assert worst([sheet.require(3, 3, "m"), used]) is used
    assert worst([sheet.require(4, 3, "m"), used, sheet.require(6, 3, "m")]).excess == 2


def slab(cover):
    """In XC1 the bond of 12 mm bars governs, and asks for 12 + 10 mm: EN 1992-1-1 4.4.1."""
    model = Model()
    strip(model, "Slab", 0.0)
    lines = f'cover_mm = {cover}\nbottom = ["x 12/150", "y 8/200"]\nexposure_class = "XC1"'
    return model, SLABS + table("IfcSlab", lines)


def test_a_slab_that_fails_on_cover_alone_shows_no_utilisation_in_any_output(tmp_path):
    model, project = slab(20)
    (tmp_path / "model.toml").write_text(project, encoding="utf-8")
    assert cli("check", model.write(tmp_path / "model.ifc"), "--out", tmp_path).exit_code == 1
    checked = ifcopenshell.open(tmp_path / "model.checked.ifc")
    result = ifcopenshell.util.element.get_pset(checked.by_type("IfcSlab")[0], "Loadpath_Result")
    assert (result["GoverningRule"], result["Utilisation"]) == ("ec2.slab.cover", None)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert set(re.findall(r'class="panel"[^>]* fill="([^"]+)"', page)) == {colours.FAIL}
    assert not re.search(r">1: 0\.\d\d</text>", page)


def test_a_failure_with_no_capacity_leaves_no_utilisation_under_one(run):
    model, project = slab(25)
    report = run(model, project + table("IfcSlab", 'bottom = ["x 12/150"]'))
    assert one(report, "Slab", "min-reinforcement").capacity == 0
    assert (element(report, "Slab").status, element(report, "Slab").utilisation) == ("fail", None)


@pytest.mark.parametrize(
    ("limit", "is_waived"),
    [("", True), ("max_utilisation = 1.15", True), ("max_utilisation = 1.05", False)],
)
def test_a_waivers_limit_still_bounds_the_ratio_of_the_covers(run, limit, is_waived):
    model, project = slab(20)
    waiver = f'[[waivers]]\nrule = "ec2.slab.cover"\nselect = "IfcSlab"\nreason = "Tiled"\n{limit}'
    check = one(run(model, project + waiver), "Slab", "cover")
    assert (check.excess, check.waiver is not None) == (22 / 20, is_waived)


@pytest.mark.parametrize(("more", "change"), [("", "unchanged"), (CLOSER_LINKS, "worse")])
def test_a_stored_baseline_gave_a_broken_spacing_a_utilisation_and_still_compares(
    run, more, change
):
    stored = json.loads((STORED / "report.json").read_text(encoding="utf-8"))
    assert [c["utilisation"] > 1 for c in stored["checks"] if c["status"] == "fail"] == [True]
    project = (STORED / "beam8m.toml").read_text(encoding="utf-8")
    project = project.replace("[parameters.ntc2018]\n", f"[parameters.ntc2018]\n{more}")
    report = run(STORED / "beam8m.checked.ifc", project)
    report = compare(report, read_baseline(STORED / "report.json"))
    failed = [c for c in report.checks if c.status == "fail" and c.rule.endswith("link-spacing")]
    assert [check.change for check in failed] == [change]
