"""What the summary tells a newcomer, on one screen."""

import json
import math
import re
import shlex
import tomllib
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from rich.cells import cell_len
from rich.console import Console

import loadpath
from helpers import cli, one
from ifc_model import Export, Model
from loadpath.report.next_step import Call
from loadpath.report.results import MissingInput
from loadpath.report.terminal import print_summary
from steel_models import Yard


def test_it_names_the_bars_needed_and_a_guessed_material(tmp_path):
    model = Model()
    for y, name, depth, material in ((0, "Sound", 0.5, None), (5, "Purlin", 0.16, "")):
        for x in (0, 6):
            model.box("IfcWall", "Wall", (x, x + 0.2), (y - 1, y + 1), (0, 3), "Brick")
        model.box("IfcBeam", name, (0, 6.2), (y, y + 0.25), (3, 3 + depth), material)
    (tmp_path / "m.toml").write_text('rules = ["ec2"]\nmaterials.concrete = "C25/30"')
    summary = cli("check", model.write(tmp_path / "m.ifc"), "--out", tmp_path / "out").output
    assert "Sound" in summary.partition("Reinforcement needed")[2]
    assert "the sag of span 1" in summary and "'Purlin' names no known material" in summary


def test_a_blank_that_was_left_in_the_project_file_is_named(tmp_path):
    (tmp_path / "m.toml").write_text("[site]\nbearing_resistance_kN_m2 = ...\n")
    result = cli("check", Model().write(tmp_path / "m.ifc"), "--out", tmp_path / "out")
    assert result.exit_code == 2 and "'...' after bearing_resistance_kN_m2" in result.output


def summary_of(folder, model, project=None):
    if project is not None:
        (folder / "m.toml").write_text(project, encoding="utf-8")
    result = cli("check", model.write(folder / "m.ifc"), "--out", folder / "out", "--jobs", "1")
    return result.output, json.loads((folder / "out" / "report.json").read_bytes())


def wreck():
    """Many causes, on many elements with long names in wide letters."""
    model, long = Model(material="Concrete"), "墙" * 150
    model.box("IfcSlab", "Raft", (0, 60), (0, 9), (-0.3, 0))
    for x in range(0, 60, 3):
        model.box("IfcColumn", f"{long} floats {x}", (x, x + 0.3), (1, 1.3), (0.3, 3))
        for _ in range(2):
            model.box("IfcWall", f"{long} twice {x}", (x, x + 2), (4, 4.2), (0, 3), "Brick")
    model.box("IfcSlab", "Screed", (0, 9), (6, 9), (0, 0.05), "Screed")
    model.box("IfcRailing", "Fence", (0, 20), (30, 30.05), (0, 1), "S235")
    return model


@pytest.mark.parametrize("is_a_terminal", [False, True])
def test_it_fits_one_screen_and_ends_with_the_command_to_type(tmp_path, monkeypatch, is_a_terminal):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(Console, "is_terminal", is_a_terminal)
    summary, _ = summary_of(tmp_path, wreck())
    lines = re.sub(r"\x1b\[[\d;]*m", "", summary).splitlines()
    assert sum(max(1, math.ceil(cell_len(line) / 80)) for line in lines) <= 42
    assert max(map(cell_len, lines[:-2])) <= (80 if is_a_terminal else 160)
    assert lines[-1].endswith(f"loadpath init {shlex.quote(str(tmp_path / 'm.ifc'))}")
    words = " ".join(" ".join(lines).split())
    assert words.count("model.load-path") == 1 and "and 19 more elements" in words
    # 20 x 0.05 x 1 m of steel and 20 columns, at 78.5 and 25 kN/m3
    assert f"Weight left out: {78.5 + 20 * 0.09 * 2.7 * 25:.0f} of" in words
    assert "skipped: 'Screed'" in words


def test_many_causes_take_no_more_room(tmp_path, capsys):
    report = loadpath.check(wreck().write(tmp_path / "m.ifc"))
    failure = next(check for check in report.checks if check.status == "fail")
    more = (
        replace(failure, rule=f"own.rule.r{number}", message="word " * 400) for number in range(60)
    )
    gaps = (MissingInput(f"key {n}", "word " * 400, (), (failure.element,), ()) for n in range(60))
    report = replace(report, checks=(*report.checks, *more), missing_inputs=tuple(gaps))
    print_summary(report, Call([Path("m.ifc")] * 90, (), None, Path("out")), list("abcdefg"))
    lines = capsys.readouterr().out.splitlines()
    assert sum(max(1, math.ceil(cell_len(line) / 80)) for line in lines) <= 42
    assert any("more causes" in line for line in lines) and max(map(len, lines)) <= 160


def test_a_failure_is_said_once_and_long_selections_go_to_a_file(tmp_path):
    model = Model(material="C25/30")
    for x in range(0, 24, 2):
        model.box("IfcColumn", f"C{x}", (x, x + 0.25), (0, 0.25), (0, 3))
    project = 'rules = ["ec2"]\n[[elements]]\nselect = "IfcColumn, Name=C0"\nimposed_kN = 4000\n'
    summary, report = summary_of(tmp_path, model, project)
    assert "probably" not in summary and "1 element, 1 cause" in summary
    assert summary.count("ec2.column.") == 1
    suggested = (tmp_path / "out" / "suggested.toml").read_text(encoding="utf-8")
    assert max(map(len, suggested.splitlines())) <= 100
    tables = tomllib.loads(suggested)["elements"]
    assert all(set(table) == {"select"} for table in tables)
    selected = {guid for table in tables for guid in re.split(r"[,\s]+", table["select"])}
    assert {each["guid"] for each in report["elements"][1:]} <= selected
    again = summary_of(tmp_path, model, project + suggested)[1]
    assert again["checks"] == report["checks"]


def test_the_suggestions_never_replace_the_project_file(tmp_path):
    (tmp_path / "suggested.toml").write_text("rules = []")
    result = cli("check", Model().write(tmp_path / "suggested.ifc"), "--out", tmp_path)
    assert result.exit_code == 2 and (tmp_path / "suggested.toml").read_text() == "rules = []"


def long_beam(short_by):
    """Over 24 m, on columns at its ends and at its thirds. The inner ones may stop short."""
    model = Model(material="C30/37")
    for name, x in (("End 1", 0), ("Inner 1", 8), ("Inner 2", 16), ("End 2", 24)):
        top = 3 - {"Inner 1": short_by, "Inner 2": 2 * short_by}.get(name, 0)
        model.box("IfcColumn", name, (x, x + 0.3), (0, 0.3), (0, top))
    model.box("IfcBeam", "Beam", (0, 24.3), (0, 0.3), (3, 3.3))
    return model


def test_a_wild_result_is_put_down_to_the_support_that_is_nearly_there(tmp_path):
    summary, report = summary_of(tmp_path, long_beam(0.12), 'rules = ["ec2"]')
    beam, inner = (
        next(e for e in report["elements"] if e["name"] == name) for name in ("Beam", "Inner 1")
    )
    failures = [
        c for c in report["checks"] if (c["element"], c["status"]) == (beam["guid"], "fail")
    ]
    assert beam["status"] == "fail" and "probably a fault of the model" in beam["reason"]
    assert {c["values"]["near_support"] for c in failures} == {inner["guid"]}
    assert not any(c["fix"]["verified"] or c["fix"]["project_lines"] for c in failures)
    assert summary.count("misses 'Inner 1' by 120 mm") == 1 and "mend the model" in summary
    with zipfile.ZipFile(tmp_path / "out" / "issues.bcf") as archive:
        assert any(b"by 120 mm" in archive.read(name) for name in archive.namelist())
    assert "by 120 mm" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_steel_beam_is_given_a_section_unless_its_own_weight_breaks_it(tmp_path):
    """An IPE 180 over 30 m sags by 5 q l^4 / (384 E I) = 0.72 m under its 0.188 kN/m."""
    yard = Yard()
    yard.beam("Long", 0, (0, 30), "laterally_restrained = true")
    yard.beam("Loaded", 5, (0, 4), "laterally_restrained = true\nimposed_kN_m = 60")
    report = yard.checked(tmp_path)
    long, loaded = (one(report, name, "beam.deflection") for name in ("Long", "Loaded"))
    assert long.status == loaded.status == "fail" and long.demand == pytest.approx(720, rel=0.03)
    assert "probably a fault" in long.message and "rests only on 'Long pier" in long.fix.message
    assert "probably" not in loaded.message and loaded.fix.verified


@pytest.mark.parametrize(
    ("prop", "words"),
    [
        ({"x": (12.1, 12.3), "z": (0, 2.7)}, "misses 'Prop' by 300 mm"),
        ({"x": (12.1, 12.3), "z": (0, 3), "load_bearing": False}, "'Prop', which is skipped"),
        (
            {"x": (0.3, 0.5), "z": (0, 2.7)},
            "rests only on 'End",
        ),  # no help beside a seat
    ],
)
def test_the_support_that_is_named_would_shorten_the_span(tmp_path, prop, words):
    yard = Yard(Export(turn_deg=30))
    for x in (0, 24):
        yard.model.box("IfcWall", f"End {x}", (x, x + 0.2), (-1, 1), (0, 3))
    yard.model.box("IfcWall", "Prop", y=(-1, 1), material="Brick", **prop)
    yard.member("Beam", (0, 0, 3.05), (24.2, 0, 3.05), yard.i_profile(100, 55, 4.1, 5.7))
    yard.give("Beam", "laterally_restrained = true")
    assert words in one(yard.checked(tmp_path), "Beam", "beam.deflection").fix.message
