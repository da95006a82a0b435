"""What a CI server and an architect get: JUnit, Markdown, IDS and the JSON Schemas."""

import json
import tomllib

import ifcopenshell
import ifctester
import jsonschema
import pytest
from lxml import etree
from markdown_it import MarkdownIt

from helpers import PROJECT, ROOT, SAMPLES, SITE, Room, cli
from ifc_model import Model


def checked(tmp_path, model, project, *options):
    (tmp_path / "a.toml").write_text(project)
    return cli("check", model.write(tmp_path / "a.ifc"), "--out", tmp_path, *options).exit_code


@pytest.mark.parametrize(
    ("make", "project", "options"),
    [
        (Room, PROJECT, []),
        (lambda: Room(x=8), PROJECT, []),
        (Room, SITE, []),
        (Room, SITE, ["--allow-incomplete"]),
        (Model, "", ["--allow-incomplete"]),
    ],
)
def test_junit_agrees_with_the_exit_code_and_the_report_with_its_schema(
    tmp_path, make, project, options
):
    code = checked(tmp_path, make(), project, *options)
    root = etree.parse(tmp_path / "junit.xml").getroot()
    report = json.loads((tmp_path / "report.json").read_text())
    assert int(root.get("tests")) == max(len(report["checks"]), 1)
    assert int(root.get("failures")) == sum(check["status"] == "fail" for check in report["checks"])
    assert (int(root.get("failures")) > 0, int(root.get("errors")) > 0) == (code == 1, code == 3)
    findings = list(root.iter("failure", "error", "skipped"))
    assert [each.text.splitlines()[0] for each in findings] == [e.get("message") for e in findings]
    for check in report["checks"]:
        assert check["status"] == "pass" or any(check["message"] in e.text for e in findings)
    jsonschema.validate(report, json.loads(cli("schema", "report").stdout))


def test_names_stay_text_in_markdown_and_junit(tmp_path):
    name = "[x](http://a.b) <b>*y*</b> | `z` ]]>"
    room = Room(x=8)
    room.parts["Raft"].Name = name
    checked(tmp_path, room, PROJECT.replace("Name=Raft", "PredefinedType=BASESLAB"))
    html = MarkdownIt("commonmark").enable("table").render((tmp_path / "summary.md").read_text())
    page = etree.HTML(html)
    assert not page.xpath("//a | //b | //em | //code")
    assert f"{name}, panel 1" in [
        cell.text.replace("\u200b", "") for cell in page.iter("td") if cell.text
    ]
    assert any(
        name in case.get("name") for case in etree.parse(tmp_path / "junit.xml").iter("testcase")
    )


def test_ifctester_accepts_the_ids_and_tells_a_good_model_from_a_poor_one(tmp_path):
    assert cli("ids", "itc2017", "--out", tmp_path / "needs.ids").exit_code == 0

    def unmet(path):
        needs = ifctester.open(str(tmp_path / "needs.ids"), validate=True)
        model = ifcopenshell.open(path)
        needs.validate(model)
        return [
            specification.name for specification in needs.specifications if not specification.status
        ]

    assert unmet(SAMPLES / "shelter1.ifc") == []
    assert unmet(SAMPLES / "shelter1-architect.ifc") == [
        "Walls, slabs, beams and columns say whether they bear load",
        "Concrete names its strength class",
    ]
    assert "The shelter is a named space" in unmet(
        Room(without=["Space"]).write(tmp_path / "a.ifc")
    )


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_the_ids_names_every_subclass_that_a_schema_has_and_no_other(tmp_path, schema):
    """IfcOpenShell's schemas say which there are, and ifctester which of them are caught."""
    cli("ids", "--out", tmp_path / "needs.ids")
    needs = ifctester.open(str(tmp_path / "needs.ids"), validate=True)
    model, declared = ifcopenshell.file(schema=schema), ifcopenshell.schema_by_name(schema)
    for name in ("IfcWall", "IfcSlab", "IfcBeam", "IfcColumn", "IfcFooting"):
        parent = declared.declaration_by_name(name)
        for each in (parent, *parent.subtypes()):
            model.create_entity(each.name(), GlobalId=ifcopenshell.guid.new())
    needs.validate(model)
    own = [each for each in needs.specifications if schema in each.ifcVersion]
    materials = [each for each in own if "has a material" in each.name]
    named = [
        name for each in materials for name in each.applicability[0].name.options["enumeration"]
    ]
    assert sorted(named) == sorted(each.is_a().upper() for each in model)
    assert {e.id() for each in materials for e in each.failed_entities} == {e.id() for e in model}


@pytest.mark.parametrize("name", ["project", "report"])
def test_the_published_schemas_are_current(name):
    assert (ROOT / "docs" / "schemas" / f"{name}.schema.json").read_text() == cli(
        "schema", name
    ).stdout


def test_the_project_schema_takes_good_files_and_refuses_a_typing_error():
    schema = json.loads(cli("schema", "project").stdout)
    for text in (PROJECT, *(path.read_text() for path in SAMPLES.glob("*.toml"))):
        jsonschema.validate(tomllib.loads(text), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(PROJECT.replace("links", "link")), schema)
