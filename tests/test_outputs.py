"""report.json, the checked IFC and the BCF, read back by other programs."""

import io
import json
import shutil
import zipfile

import bcf.v2.bcfxml
import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import pytest
from lxml import etree
from PIL import Image

from helpers import PROJECT, SAMPLES, SITE, Room, cli
from ifc_model import Export

ORIGIN = (2_683_000.0, 1_247_000.0, 400.0)


def checked(tmp_path, room, project, name="model"):
    room.write(tmp_path / f"{name}.ifc")
    (tmp_path / f"{name}.toml").write_text(project)
    result = cli("check", tmp_path / f"{name}.ifc", "--out", tmp_path / name)
    return result, json.loads((tmp_path / name / "report.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    out = tmp_path_factory.mktemp("faulty")
    project = (SAMPLES / "shelter1.toml").read_text().replace('soil_type = "Ia"', "")
    (out / "project.toml").write_text(project)
    result = cli(
        "check", SAMPLES / "shelter1-faults.ifc", "--project", out / "project.toml", "--out", out
    )
    assert result.exit_code == 1
    return out, json.loads((out / "report.json").read_text()), result.stdout


def test_exit_codes(tmp_path):
    assert checked(tmp_path, Room(), PROJECT)[0].exit_code == 0
    assert checked(tmp_path, Room(x=8), PROJECT)[0].exit_code == 1
    assert (
        cli("check", tmp_path / "model.ifc", "--out", tmp_path, "--allow-incomplete").exit_code == 1
    )
    assert (
        cli("check", tmp_path / "model.ifc", "--out", tmp_path, "--rules", "model").exit_code == 0
    )
    assert checked(tmp_path, Room(), SITE)[0].exit_code == 3
    assert (
        cli("check", tmp_path / "model.ifc", "--out", tmp_path, "--allow-incomplete").exit_code == 0
    )


def test_the_summary_puts_the_worst_first_and_says_what_to_supply(faulty):
    summary = faulty[2]
    assert (
        summary.index("substitute.shear") < summary.index("slab.bending") < summary.index("[site]")
    )
    assert 'soil_type = "Ia"' in summary and "Radiation" in summary


def test_the_printed_lines_supply_what_is_missing(tmp_path):
    _, report = checked(
        tmp_path, Room(), SITE + '[[elements]]\nselect = "IfcSlab, IfcWall"\nlinks = "10/200/200"\n'
    )
    lines = "\n".join(line for each in report["missing_inputs"] for line in each["project_lines"])
    project = (tmp_path / "model.toml").read_text() + lines.replace(".../...", "14/150")
    assert checked(tmp_path, Room(), project)[0].exit_code == 0


def test_the_same_input_gives_the_same_bytes_and_a_re_export_the_same_ids(tmp_path):
    _, first = checked(tmp_path, Room(x=8), PROJECT)
    before = (tmp_path / "model" / "report.json").read_bytes()
    checked(tmp_path, Room(x=8), PROJECT)
    assert (tmp_path / "model" / "report.json").read_bytes() == before
    _, second = checked(tmp_path, Room(Export("IFC2X3", "mm", "brep"), x=8), PROJECT, "again")
    assert [check["id"] for check in second["checks"]] == [check["id"] for check in first["checks"]]
    folders = [
        set(zipfile.ZipFile(tmp_path / name / "issues.bcf").namelist())
        for name in ("model", "again")
    ]
    assert folders[0] == folders[1]


def schema_errors(path):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log, express_rules=False)
    return log.statements


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def test_the_checked_file_keeps_every_line_is_valid_and_never_doubles_its_sets(tmp_path, schema):
    _, report = checked(tmp_path, Room(Export(schema), x=8), PROJECT)
    first = tmp_path / "model" / "model.checked.ifc"
    assert set((tmp_path / "model.ifc").read_text().splitlines()) < set(
        first.read_text().splitlines()
    )
    assert schema_errors(first) == []
    file = ifcopenshell.open(first)
    for each in report["elements"]:
        values = ifcopenshell.util.element.get_pset(file.by_guid(each["guid"]), "Loadpath_Result")
        wanted = [each[key] for key in ("status", "utilisation", "governing_rule")]
        assert [values[key] for key in ("Status", "Utilisation", "GoverningRule")] == wanted
    file.write(str(tmp_path / "resaved.ifc"))
    assert cli("check", tmp_path / "resaved.ifc", "--out", tmp_path).exit_code == 0
    second = ifcopenshell.open(tmp_path / "resaved.checked.ifc")
    sets = [each for each in second.by_type("IfcPropertySet") if each.Name == "Loadpath_Result"]
    assert [each.HasProperties[0].NominalValue[0] for each in sets] == ["pass"] * 6
    assert len(second.by_type("IfcApplication")) == len(file.by_type("IfcApplication"))
    assert schema_errors(tmp_path / "resaved.checked.ifc") == []


def test_the_bcf_is_valid(faulty, shared, tmp_path):
    schemas = {
        "bcf.version": "version",
        "project.bcfp": "project",
        "markup.bcf": "markup",
        "viewpoint.bcfv": "visinfo",
    }
    with zipfile.ZipFile(faulty[0] / "issues.bcf") as archive:
        for name in archive.namelist():
            if schema := schemas.get(name.split("/")[-1]):
                validator = etree.XMLSchema(file=str(shared / "bcf" / "xsd-2.1" / f"{schema}.xsd"))
                validator.assertValid(etree.fromstring(archive.read(name)))
        shutil.copyfile(shared / "bcf" / "xsd-2.1" / "markup.xsd", tmp_path / "markup.xsd")
        extensions = etree.XMLSchema(file=archive.extract("extensions.xsd", tmp_path))
        for name in archive.namelist():
            if name.endswith("markup.bcf"):
                extensions.assertValid(etree.fromstring(archive.read(name)))


def test_bcf_client_finds_a_topic_for_each_failure_and_missing_input(faulty):
    out, report, _ = faulty
    with bcf.v2.bcfxml.BcfXml.load(out / "issues.bcf") as archive:
        topics = list(archive.topics.values())
        selections = [
            sorted(
                c.ifc_guid
                for c in t.viewpoints[
                    "viewpoint.bcfv"
                ].visualization_info.components.selection.component
            )
            for t in topics
        ]
    expected = [[check["element"]] for check in report["checks"] if check["status"] == "fail"]
    expected += [sorted(each["elements"]) for each in report["missing_inputs"]]
    assert len(report["missing_inputs"]) == 1 and sorted(selections) == sorted(expected)


def test_the_camera_aims_at_the_element_and_the_snapshot_shows_it(tmp_path):
    room = Room(Export(unit="mm", origin=ORIGIN))
    room.model.box("IfcColumn", "Inside, floating", (2, 2.4), (3, 3.4), (0.3, 2))
    checked(tmp_path, room, "")
    with zipfile.ZipFile(tmp_path / "model" / "issues.bcf") as archive:
        (folder,) = (name for name in archive.namelist() if name.endswith("/"))
        view = etree.fromstring(archive.read(f"{folder}viewpoint.bcfv"))
        picture = np.array(Image.open(io.BytesIO(archive.read(f"{folder}snapshot.png")))).astype(
            int
        )
    eye, direction = (
        np.array([float(axis.text) for axis in view.find(f".//{tag}")])
        for tag in ("CameraViewPoint", "CameraDirection")
    )
    to_centre = np.add(ORIGIN, (2.2, 3.2, 1.15)) - eye
    assert to_centre / np.linalg.norm(to_centre) == pytest.approx(direction, abs=1e-3)
    assert view.find(".//Color/Component").get("IfcGuid") == view.find(
        ".//Selection/Component"
    ).get("IfcGuid")
    red, green, _ = picture[picture.shape[0] // 2, picture.shape[1] // 2 + 3]
    assert red > 2 * green


def test_names_stay_text(tmp_path):
    room = Room(x=8)
    room.parts["West"].Name = room.parts["Roof"].Name = "Roof [red]</a>&'\\\x1b[2J"
    result, _ = checked(tmp_path, room, PROJECT)
    assert "\x1b" not in result.stdout and "[red]</a>" in result.stdout
    with bcf.v2.bcfxml.BcfXml.load(tmp_path / "model" / "issues.bcf") as archive:
        assert any("[red]</a>&'\\" in each.topic.title for each in archive.topics.values())


def test_outputs_never_land_on_an_input_or_each_other(tmp_path):
    first = Room().write(tmp_path / "a.ifc")
    second = Room().write(tmp_path / "a.checked.ifc")
    assert "overwritten" in cli("check", first, second, "--out", tmp_path).stderr
    assert "both be" in cli("check", first, first, "--out", tmp_path / "out").stderr
    assert cli("check", first, "--out", first).exit_code == 2
    assert cli("check", first, "--out", first / "below").exit_code == 2
