"""The catalogues are complete, and a translated run changes words only."""

import json
import re
import zipfile
from string import Formatter

import pytest

from english import phrases
from helpers import SAMPLES, cli
from loadpath.report.language import Translator, catalogue
from loadpath.sentences import say

TERMS = {"it": "appoggio sostitutivo", "de": "Ersatzauflager", "fr": "appui de remplacement"}


@pytest.mark.parametrize("language", TERMS)
def test_the_catalogue_has_every_phrase_and_uses_every_figure(language):
    translations = catalogue(language)
    assert sorted(translations) == sorted(phrases())
    for english, translated in translations.items():
        count = english.count("{}")
        fields = [name for _, name, _, _ in Formatter().parse(translated) if name is not None]
        assert sorted(fields) in ([""] * count, [str(n) for n in range(count)]), english


def test_names_are_never_translated():
    sentence = say("the {} '{}' stands on the panel", "wall", "wall")
    assert "'wall'" in Translator("de")(sentence) and "Wand" in Translator("de")(sentence)


@pytest.fixture(scope="module")
def english_report(tmp_path_factory):
    out = tmp_path_factory.mktemp("english")
    cli("check", SAMPLES / "shelter1-faults.ifc", "--out", out)
    return json.loads((out / "report.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("language", TERMS)
def test_the_page_and_the_issues_are_translated_and_the_json_is_not(
    tmp_path, english_report, language
):
    assert (
        cli(
            "check", SAMPLES / "shelter1-faults.ifc", "--out", tmp_path, "--lang", language
        ).exit_code
        == 1
    )
    assert json.loads((tmp_path / "report.json").read_text(encoding="utf-8")) == english_report
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    words = re.sub(
        r"<[^>]*>", " ", page[page.index("<body>") : page.index('<details class="licence">')]
    )
    with zipfile.ZipFile(tmp_path / "issues.bcf") as archive:
        topics = "".join(
            archive.read(name).decode() for name in archive.namelist() if "markup" in name
        )
    assert (
        TERMS[language] in words
        and "itc2017.slab.bending" in words
        and "itc2017.slab.bending" in topics
    )
    assert not re.findall(r".{20}\b(?:the|with|and|fails)\b.{20}", words + topics)
