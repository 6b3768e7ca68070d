import ast
import json
from string import Formatter

import pytest
from shared_data import ROOT

from netadjust.__main__ import main
from netadjust.core.model.languages import CATALOGUES, LANGUAGES
from netadjust.tools.messages import message_calls, templates

TRANSLATED = pytest.mark.parametrize("language", LANGUAGES[1:])


def catalogue(language):
    return json.loads((CATALOGUES / f"{language}.json").read_text(encoding="utf-8"))


def placeholders(template):
    return {field[1:] for field in Formatter().parse(template) if field[1] is not None}


def test_every_message_has_a_literal_template():
    assert [
        f"{path}:{call.lineno}" for path, call in message_calls() if not isinstance(call.args[0], ast.Constant)
    ] == []


@TRANSLATED
def test_no_text_is_missing_and_none_is_left_over(language):
    translated = {template for template, text in catalogue(language).items() if text}
    assert translated == set(templates()), "run `make messages`, and fill in what is empty"


@TRANSLATED
def test_translations_keep_their_placeholders(language):
    assert [
        text for template, text in catalogue(language).items() if placeholders(text) != placeholders(template)
    ] == []


@pytest.mark.parametrize(("language", "line"), [("de", "Zeile"), ("fr", "ligne")])
def test_the_command_line_speaks_the_language(language, line, tmp_path, capsys):
    files = [str(ROOT / "examples" / "town" / name) for name in ("points.csv", "observations.csv")]
    assert main(["adjust", *files, "--language", language, "--report", str(tmp_path / "report.html")]) == 0
    printed, report = capsys.readouterr().out, (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"observations.csv, {line} " in printed
    assert f'lang="{language}"' in report
    assert not any(word in text for word in ("Redundancy", "Weakest") for text in (printed, report))
