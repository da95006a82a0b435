"""The figures on the page's calculation sheets."""

import base64
import io
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

from helpers import PROJECT, Room, m_rd, one, table
from ifc_model import rectangle
from loadpath import pipeline
from loadpath.checks.itc2017.static import maps
from loadpath.report.figures import Map, Maps, Plan
from loadpath.report.language import Translator
from loadpath.report.page.document import html_page
from test_punching import STEEL_COLUMN, TOP, roof, with_stirrups  # noqa: F401

COLUMN = table("IfcColumn", 'longitudinal = "8x20"\nlinks = "8/200"\ncover_mm = 25')
LINKS = table("IfcSlab", 'links = "10/100/100"')


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    room = Room()
    room.model.prism("IfcColumn", "C", rectangle((2.2, 2.6), (3.0, 3.4)), (0, 2.5))
    (folder / "room.toml").write_text(PROJECT + COLUMN + LINKS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "with_fixes", lambda outcomes, *_: outcomes)
        grids = []
        patch.setattr(maps, "_Grid", grids.append)
        run = pipeline.run([room.write(folder / "room.ifc")], None, None)
    assert not grids, "the checks drew a map"
    return run


def figures(check):
    return [figure for drawing in check.drawings for figure in drawing()]


def page(run, *drawings):
    report = run.report
    if drawings:
        report = replace(report, checks=(replace(report.checks[0], drawings=drawings),))
    listed = [element for element in run.building.elements if element.listed]
    return html_page(report, dict(zip(listed, report.elements, strict=True)), Translator()).decode()


def square(values, name="", title="Title"):
    plan = Plan(shapely.box(0, 0, 4, 4), shapely.LineString([(0, 0), (4, 0)]), ("x", "y"))
    return lambda: [Maps(title, "kN/m", plan, (Map(name, values),))]


def test_the_page_shows_every_kind(checked):
    text = page(checked)
    for title in (
        "Design moments under q_d [kNm/m]",
        "Required reinforcement [mm2/m]",
        "The verdict is the collapse load",
        "Principal shear under q_max [kN/m]",
        "Punching perimeters",
        "M-N interaction",
    ):
        assert title in text
    assert "could not be drawn" not in text
    assert text.count("data:image/png") == 2 * 13


def test_figures_stay_out_of_the_report(checked):
    report = checked.report
    bare = replace(report, checks=tuple(replace(c, drawings=()) for c in report.checks))
    assert bare == report
    assert bare.to_json() == report.to_json()
    assert "drawings" not in report.to_json()


def test_the_maps_agree_with_the_section(checked):
    moments, areas, ratios = figures(one(checked.report, "Roof", "bending"))
    assert moments.maps[0].name == "bottom bars along x"
    m_d, a_s, ratio = (np.nanmax(each.maps[0].values) for each in (moments, areas, ratios))
    d = 300 - 25 - 6
    assert m_d / ratio == pytest.approx(m_rd(12, 150, d), rel=0.01)
    assert m_rd(12, np.pi * 36 * 1000 / a_s, d) == pytest.approx(m_d, rel=0.01)


def test_the_perimeter_is_the_one_that_was_checked(checked):
    check = one(checked.report, "Roof", "punching")
    (figure,) = figures(check)
    assert figure.inner.length * 1000 == pytest.approx(check.values["u_mm"], rel=1e-4)


def test_the_resistance_lies_on_the_diagram(checked):
    check = one(checked.report, "C", "axial")
    (figure,) = figures(check)
    assert np.interp(check.capacity, *figure.curve.T) == pytest.approx(
        check.capacity * figure.eccentricity, rel=0.03
    )


def test_a_singular_peak_is_stated_but_does_not_set_the_scale(checked):
    values = np.full((40, 40), 75.0)
    values[-1, 0] = 9000
    text = page(checked, square(values))
    assert "<b>9000</b>" in text and "&gt; 80" in text and "scale is cut off" in text
    png = base64.b64decode(re.search(r'png;base64,([^"]+)', text)[1])
    classes = np.array(Image.open(io.BytesIO(png)))
    assert classes[0, 0] > classes[-1, 0] == classes[0, -1]


@pytest.mark.parametrize("value", [0.0, np.nan, np.inf])
def test_a_map_without_figures(checked, value):
    assert "could not be drawn" not in page(checked, square(np.full((5, 5), value)))


def test_words_are_escaped(checked):
    text = page(checked, square(np.ones((5, 5)), '"><x-name>', "<x-title>"))
    assert "&lt;x-name&gt;" in text and "<x-" not in text


def test_a_broken_figure_leaves_the_others(checked):
    text = page(checked, lambda: 1 / 0, square(np.ones((5, 5))))
    assert "A figure could not be drawn." in text and "data:image/png" in text


def test_the_outer_perimeter_is_drawn_where_the_links_stop(checked, roof):  # noqa: F811
    found = roof(with_stirrups(0.65), TOP)(STEEL_COLUMN)
    (figure,) = figures(found)
    assert figure.outer.length * 1000 == pytest.approx(found.values["u_out_mm"], rel=1e-4)
    assert re.search(r'class="outer" d="M[\d.]+,[\d.]+ ', page(checked, *found.drawings))
