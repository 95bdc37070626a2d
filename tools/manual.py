"""MkDocs hooks, by which the manual works with no internet and under the site's content policy."""

import hashlib
import html
import logging
import re
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

logger = logging.getLogger("mkdocs.hooks.manual")

_ICON = Path(__file__).parents[1] / "goosemgmt/static/icon.svg"
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_INLINE_SCRIPT = re.compile(r"<script>(.*?)</script>", re.DOTALL)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the site's icon and the theme's licence. Drop source maps and other languages' search."""
    for file in list(files):
        if file.src_uri.endswith(".map") or "/lunr/" in file.src_uri:
            files.remove(file)
    licence = distribution("mkdocs-material").read_text("licenses/LICENSE")
    files.append(File.generated(config, "assets/LICENSE.txt", content=str(licence)))
    files.append(File.generated(config, "images/icon.svg", abs_src_path=str(_ICON)))
    return files


def on_page_content(content: str, page: Page, **_: Any) -> str:
    """Turn each LaTeX equation into MathML, which browsers typeset with no script.

    Tables and displayed equations may scroll sideways, so the keyboard is given a way to them.
    """

    def typeset(match: re.Match[str]) -> str:
        tag, latex = match[1], html.unescape(match[2])
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        if "\\" in mathml:
            logger.warning("%s has an unknown LaTeX command in: %s", page.file.src_uri, latex)
        if tag == "span":
            return mathml
        return f'<div class="equation" tabindex="0">{mathml}</div>'

    return _EQUATION.sub(typeset, content).replace("<table>", '<table tabindex="0">')


def on_post_page(output: str, page: Page, config: MkDocsConfig) -> str:
    """Move the theme's inline scripts into files, since the site's policy forbids inline ones."""

    def link(match: re.Match[str]) -> str:
        name = f"assets/javascripts/{hashlib.sha256(match[1].encode()).hexdigest()[:8]}.js"
        Path(config.site_dir, name).write_text(match[1], "utf-8")
        return f'<script src="{"../" * page.url.count("/")}{name}"></script>'

    return _INLINE_SCRIPT.sub(link, output)
