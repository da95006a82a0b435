"""The manual's commands and examples run, and its pages keep up with the code."""

import json
import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import pytest
import typer

from helpers import ROOT, SAMPLES, Room, cli
from loadpath.cli import app
from loadpath.engine.packs import built_in_names, load_pack
from loadpath.project.schema import Project
from loadpath.project.toml import Table

PAGES = {
    page: page.read_text(encoding="utf-8")
    for page in sorted([ROOT / "README.md", *(ROOT / "docs").glob("*.md")])
}
FENCED = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMANDS = typer.main.get_command(app).commands
RUN_ELSEWHERE = {
    "sample_models/culvert.ifc",  # test_culvert.py
    "sample_models/mezzanine.ifc",  # test_mezzanine.py
    "--scheduler",  # test_batch.py, on a cluster of its own
}


def blocks(language):
    found = (block for text in PAGES.values() for block in FENCED.findall(text))
    return [body for kind, body in found if kind == language]


def commands_in(kind, body):
    """The arguments of each call of loadpath in a shell or CI example."""
    if kind not in ("sh", "yaml"):
        return []
    calls = re.findall(r"(?:^|&& |run: |- )(?:\S*/)?loadpath ([^&\n]+)", body, re.MULTILINE)
    return [shlex.split(call, comments=True) for call in calls]


def quoted(text):
    """What stands between backticks, outside the examples."""
    return re.findall(r"`([^`]+)`", FENCED.sub("", text))


def words_quoted(text):
    return {word for span in quoted(text) for word in re.findall(r"[\w-]+", span)}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A folder with the files that the manual takes its reader to have."""
    monkeypatch.chdir(tmp_path)
    model = Room(x=3.0, y=4.0).write(tmp_path / "model.ifc")
    (tmp_path / "deliveries").mkdir()
    shutil.copy(model, "deliveries")
    shutil.copy(ROOT / "tests" / "data" / "format1" / "issues.bcf", "reviewed.bcf")
    shutil.copytree(SAMPLES, "sample_models", ignore=shutil.ignore_patterns("*.py", "__*"))
    return tmp_path


def carry_out(arguments):
    name, *rest = arguments
    given = COMMANDS[name].make_context(name, list(rest)).params
    assert all(Path(model).is_file() for model in given.get("models", ()))
    if RUN_ELSEWHERE.intersection(rest):
        return
    result = cli(*arguments)
    if name == "init":
        assert result.exit_code == 0 and Path("model.toml").is_file()
        return
    lacks_bars = Path("model.toml").exists()
    assert result.exit_code == (3 if lacks_bars else 0), result.output
    assert Path(given.get("out", ".")).exists() and result.output
    if name == "check":
        report = json.loads(Path(given["out"], "report.json").read_text(encoding="utf-8"))
        assert "internal error" not in {each["key"] for each in report["missing_inputs"]}
        assert lacks_bars == any(each["rule"].endswith("feasible") for each in report["checks"])


@pytest.mark.parametrize(
    "page",
    [page for page, text in PAGES.items() if any(commands_in(*b) for b in FENCED.findall(text))],
    ids=lambda page: page.name,
)
def test_a_page_can_be_followed_from_top_to_bottom(page, desk):
    for kind, body in FENCED.findall(PAGES[page]):
        if body.startswith("# model.toml"):
            (desk / "model.toml").write_text(body, encoding="utf-8")
        for arguments in commands_in(kind, body):
            carry_out(arguments)
        for output in re.findall(r"loadpath-out/[\w.]+", body):
            assert (desk / output).is_file()


def test_no_command_in_an_example_is_overlooked():
    for kind in ("sh", "yaml"):
        for body in blocks(kind):
            assert len(commands_in(kind, body)) == len(re.findall(r"\bloadpath +\S", body)), body


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.split("\n")[0])
def test_python_examples_run(code, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(code, names)
    assert "report" in names or code == (ROOT / "tests" / "plugin" / "slender_walls.py").read_text()


@pytest.mark.parametrize(
    "text",
    [text for text in blocks("toml") if not text.startswith("# model.toml")],
    ids=lambda text: text.split("\n")[0],
)
def test_toml_examples_are_accepted(text, run, tmp_path, no_fixes):
    if text.startswith("name ="):
        (tmp_path / "pack.toml").write_text(text)
        assert load_pack("pack.toml", tmp_path).rules
    else:
        room = Room()
        for number, kind in enumerate(("IfcBeam", "IfcColumn", "IfcStairFlight")):
            room.model.box(kind, "B1", (20, 20.4), (3 * number, 3 * number + 0.4), (0, 0.5))
        assert run(room, text).checks


@pytest.mark.parametrize("name", ["init", "check", "batch"])
def test_a_synopsis_has_the_options_of_its_command(name):
    pattern = re.compile(rf"^loadpath {name} [A-Z]+ \[.*(?:\n +\[.*)*", re.MULTILINE)
    (synopsis,) = pattern.findall("\n".join(blocks("text")))
    options = {opt for param in COMMANDS[name].params for opt in param.opts if opt[0] == "-"}
    assert set(re.findall(r"--[\w-]+", synopsis)) == options


def keys_of(table, path=()):
    """Each key with the names of the tables that it stands in."""
    for key, field in table.model_fields.items():
        yield (*path, key)
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, Table):
                yield from keys_of(kind, (*path, key))


def test_every_key_of_the_project_file_is_documented():
    """In one section with its table's name, so that a deck's height is not a stud's."""
    sections = [words_quoted(part) for text in PAGES.values() for part in text.split("\n## ")]
    keys = list(keys_of(Project))
    assert ("elements", "head_plate", "ribs", "count") in keys
    assert [key for key in keys if not any(set(key[-2:]) <= each for each in sections)] == []


def rules_named(text):
    """Written out, as `beam.bending`, `.shear`; or as `slab.*` above rows such as `bending`."""
    named, subject = set(), ""
    for span in quoted(text):
        if re.fullmatch(r"[\w-]*(\.[\w-]+)+", span):
            first, check = span.split(".")[-2:]
            subject = first or subject
            named.add(f"{subject}.{check}")
    for section in re.split(r"\n#+ ", text):
        subjects = re.findall(r"`(\w+)\.\*`", section)
        rows = re.findall(r"^\| `([\w-]+)` \|", section, re.MULTILINE)
        named |= {f"{subject}.{row}" for subject in subjects for row in rows}
    return named


def rules_of(pack):
    return {".".join(rule.id.split(".")[-2:]) for rule in load_pack(pack, ROOT).rules}


@pytest.mark.parametrize("pack", built_in_names())
def test_every_rule_is_named_on_a_page_about_its_pack(pack):
    about = [text for text in PAGES.values() if pack in quoted(text)]
    assert rules_of(pack) - set().union(*map(rules_named, about)) == set()


def test_every_rule_that_is_named_exists():
    rules = set().union(*map(rules_of, built_in_names()))
    subjects = {rule.split(".")[0] for rule in rules}
    keys = {".".join(key[-2:]) for key in keys_of(Project)}
    named = set().union(*map(rules_named, PAGES.values())) - keys - {"model.ifc", "model.toml"}
    assert {name for name in named if name.split(".")[0] in subjects} - rules == set()


def anchors_of(page):
    """As GitHub makes them from the headings."""
    text = FENCED.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_on(page):
    links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in links]


def test_links_lead_somewhere_and_to_every_page():
    links = [(page, *link) for page in (*PAGES, SAMPLES / "README.md") for link in links_on(page)]
    broken = [
        (page.name, target.name, anchor)
        for page, target, anchor in links
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]
    assert broken == []
    reached = {target for page, target, _ in links if target != page}
    assert [page.name for page in PAGES if page.resolve() not in reached] == ["README.md"]


def test_the_files_that_are_named_exist():
    pattern = re.compile(r"\b(?:tests|benchmarks|rules|sample_models)/[\w/*.-]*[\w/]")
    named = {path for text in PAGES.values() for path in pattern.findall(text)}
    assert [path for path in named if not any(ROOT.glob(path))] == []
