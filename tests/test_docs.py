"""The docs name only code, tests, pages and headings that exist."""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]

FENCED = re.compile(r"^ *(```|~~~).*?^ *\1", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"`([^`\n]+)`")
HEADING = re.compile(r"^#{1,6} +(.+?)[ #]*$", re.MULTILINE)
LINK = re.compile(r"\]\(\s*<?([^\s)>]+)|^ *\[[^\]^]+\]: +(\S+)|\b(?:src|href)=\"([^\"]+)", re.MULTILINE)


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


@cache
def anchors(page):
    """As GitHub makes them: lower case, no punctuation, hyphens for spaces, and a number on a repeat."""
    titles = (re.sub(r"\]\(.*?\)", "", title).lower() for title in HEADING.findall(prose(page)))
    slugs = Counter(re.sub(r"[^\w\- ]", "", title).replace(" ", "-") for title in titles)
    return {
        f"{slug}-{repeat}" if repeat else slug for slug, count in slugs.items() for repeat in range(count)
    }


def broken_links(page, root=ROOT):
    for target in map("".join, LINK.findall(CODE.sub("", prose(page)))):
        address = urlsplit(target)
        if address.scheme or address.netloc:
            continue
        path = (page.parent / unquote(address.path)).resolve() if address.path else page
        if not (path.is_relative_to(root) and path.exists()) or (
            address.fragment and path.suffix == ".md" and unquote(address.fragment) not in anchors(path)
        ):
            yield target


@cache
def definitions(path):
    """Each function and class of a module, with a class's methods as `Class.method`."""

    def within(parent, prefix):
        for node in parent.body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                yield prefix + node.name
            if isinstance(node, ast.ClassDef):
                yield from within(node, f"{prefix}{node.name}.")

    return set(within(ast.parse(path.read_text(encoding="utf-8")), ""))


def missing_code(page, root=ROOT):
    """Those of `path.py`, `path.py:function` and `path.py::Class::test[case]` that are not there."""
    for reference in CODE.findall(prose(page)):
        if found := re.fullmatch(r"(\S+?\.py)(?::+([^\[]+))?.*", reference):
            path, name = root / found[1], found[2]
            if not path.is_file() or (name and name.replace("::", ".") not in definitions(path)):
                yield reference


def test_the_regulations_table_names_code_and_tests_that_exist():
    assert list(missing_code(ROOT / "docs/regulation.md")) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_link_anchor_and_image_resolves(page):
    assert list(broken_links(page)) == []


def test_what_is_broken_is_found(tmp_path):
    (tmp_path / "code.py").write_text("class Rule:\n    def apply(self): ...\n")
    page = tmp_path / "page.md"
    page.write_text(
        "# Cuts (D6.3)\n## Cuts (D6.3)\n```\n# Comment\n[fenced](no.md)\n```\n"
        "[a](#cuts-d63) [b](page.md#cuts-d63-1) [c](https://example.org) `[d](no.md)`\n"
        '[e](#comment) [f](gone.md) ![g](gone.png) <img src="lost.png"> [h](..)\n[i]: page.md#cuts\n'
        "`code.py` `code.py:Rule.apply` `code.py::Rule::apply[1]` `code.py:apply` `gone.py:Rule`\n"
    )
    broken = ["#comment", "gone.md", "gone.png", "lost.png", "..", "page.md#cuts"]
    assert list(broken_links(page, tmp_path)) == broken
    assert list(missing_code(page, tmp_path)) == ["code.py:apply", "gone.py:Rule"]
