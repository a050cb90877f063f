"""The Spanish catalogue is complete, compiled, and in step with the source."""

import ast
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest

ROOT = Path(__file__).resolve().parents[1]
CATALOGUE = Path("locale/es/LC_MESSAGES/django.po")
PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?[-+#0]*\d*(?:\.\d+)?[sdifrg]|\{\w*(?:[!:][^{}]*)?\}")
GETTEXT_TOOLS = ("xgettext", "msguniq", "msgmerge", "msgattrib")


@pytest.fixture(scope="module")
def catalogue():
    entries = [entry for entry in polib.pofile(str(ROOT / CATALOGUE)) if not entry.obsolete]
    assert entries
    return entries


def key(entry):
    return entry.msgctxt or "", entry.msgid, entry.msgid_plural


def forms(entry):
    """Each English form beside its Spanish."""
    if not entry.msgid_plural:
        return [(entry.msgid, entry.msgstr)]
    english = (entry.msgid, entry.msgid_plural)
    return [(text, entry.msgstr_plural.get(number, "")) for number, text in enumerate(english)]


def placeholders(text):
    """Named placeholders may move or repeat; the others keep their order."""
    found = PLACEHOLDER.findall(text)
    named = {each for each in found if re.match(r"%\(|\{\w", each)}
    return named, [each for each in found if each not in named]


def makemessages_arguments():
    """Read from the Makefile, so that this test and `make messages` cannot drift apart."""
    makefile = (ROOT / "Makefile").read_text(encoding="utf-8").replace("\\\n", " ")
    (arguments,) = re.findall(r"manage\.py (makemessages .*)", makefile)
    return shlex.split(arguments)


def test_every_string_is_translated(catalogue):
    untranslated = [key(entry) for entry in catalogue if not all(text.strip() for _, text in forms(entry))]
    assert untranslated == []


def test_no_translation_is_fuzzy(catalogue):
    assert [key(entry) for entry in catalogue if entry.fuzzy] == []


def test_translations_keep_their_placeholders(catalogue):
    changed = [
        (english, spanish)
        for entry in catalogue
        for english, spanish in forms(entry)
        if spanish and placeholders(english) != placeholders(spanish)
    ]
    assert changed == []


def test_the_compiled_catalogue_matches_its_source(catalogue):
    compiled = polib.mofile(str((ROOT / CATALOGUE).with_suffix(".mo")))
    expected = {key(entry): forms(entry) for entry in catalogue if entry.translated()}
    assert {key(entry): forms(entry) for entry in compiled} == expected, "Run `make messages`."


@pytest.mark.skipif(
    not all(map(shutil.which, GETTEXT_TOOLS)), reason="extracting strings needs GNU gettext (xgettext)"
)
def test_the_catalogue_holds_exactly_the_strings_of_the_source(catalogue, tmp_path):
    def not_source(folder, names):
        at_top = {"locale", "var", "dist"} if Path(folder) == ROOT else set()
        return [name for name in names if name.startswith(".") or name in {"__pycache__", *at_top}]

    copy = shutil.copytree(ROOT, tmp_path / "source", ignore=not_source)
    (copy / "locale").mkdir()
    # With no settings there is no LOCALE_PATHS that could lead back to the real catalogue.
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    subprocess.run(
        [sys.executable, "-m", "django", *makemessages_arguments()], cwd=copy, env=environment, check=True
    )

    in_source = {key(entry) for entry in polib.pofile(str(copy / CATALOGUE))}
    in_catalogue = {key(entry) for entry in catalogue}
    assert sorted(in_source - in_catalogue) == [], "Not in the catalogue: run `make messages`."
    assert sorted(in_catalogue - in_source) == [], "No longer in the source: run `make messages`."


def test_strings_inside_f_strings_are_in_the_catalogue(catalogue):
    """xgettext may not look inside an f-string, so the test above would miss them."""
    sources = [path for package in ROOT.glob("*/__init__.py") for path in package.parent.rglob("*.py")]
    inside = {
        call.args[0].value
        for path in sources
        for text in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "gettext", "gettext_lazy")
        if isinstance(call.args[0], ast.Constant)
    }
    assert inside - {entry.msgid for entry in catalogue} == set()
