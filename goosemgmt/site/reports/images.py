"""Charts in the report's font: bare for the PDF, or complete on their own as SVG and PNG."""

import re
from functools import cache
from html import escape
from importlib.resources import files
from textwrap import wrap

import vl_convert
from django.utils.translation import get_language

from goosemgmt.assessments.records import Record
from goosemgmt.core import charts
from goosemgmt.site.reports.heading import citation, describe_ranges, status_tags
from goosemgmt.site.reports.parts import Chart, LegendEntry

FONT = "Source Sans Pro"
FONT_FOLDER = str(files("font_source_sans_pro") / "files")

_MUTED, _MARGIN = "#4a545e", 24
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SHAPES = {
    "dot": '<circle cx="10" cy="7" r="3.5"/>',
    "ring": '<circle cx="10" cy="7" r="4" fill="none" stroke="{colour}" stroke-width="2"/>',
    "band": '<path d="M0 1h20v12H0z" opacity=".2"/><path d="M0 6h20v2H0z"/>',
    "area": '<path d="M0 1h20v12H0z" opacity=".18"/>',
    "block": '<path d="M0 1h20v12H0z"/>',
    "diamond": '<path d="M10 1l6 6-6 6-6-6z"/>',
    "dash": '<path d="M1 6h18v2H1z"/>',
    "bar": '<path d="M9 0h2v14H9z"/>',
}


def printable(text: str) -> str:
    """Replace control characters with spaces. Pasted text has them, and XML and fonts do not."""
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


def swatch(entry: LegendEntry) -> str:
    """Return the SVG symbol of a legend entry."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="20" height="14" fill="{entry.colour}">'
        f"{_SHAPES[entry.shape].format(colour=entry.colour)}</svg>"
    )


def plot(chart: Chart, width: str) -> str:
    """Return the chart as SVG in the report's font, with no title or legend.

    It is laid out for the pages' wider font, so it also fits where a viewer lacks this one.
    """
    drawn = re.sub(r' aria-\w+="[^"]*"(?=[^<>]*>)', "", charts.render_svg(chart.layers, width))
    return printable(re.sub(r'(<text [^<>]*font-family=")', rf"\1{FONT}, ", drawn))


def as_svg(record: Record, chart: Chart) -> str:
    """Return the chart as an SVG that stands alone, with its title, legend and citation."""
    width, height = charts.WIDTHS["wide"]
    canvas = _Canvas(width)
    canvas.write(chart.title, 19, charts.INK, weight=600)
    canvas.write(
        " · ".join([record.labels.name, *(tag.text for tag in status_tags(record))]), 14, _MUTED
    )
    canvas.top += 12
    canvas.place(plot(chart, "wide"), height + 8)
    canvas.legend(list(chart.legend))
    canvas.top += 6
    canvas.write(" ".join([*[describe_ranges()] * chart.has_ranges, citation(record)]), 12, _MUTED)
    size = width + 2 * _MARGIN, canvas.top + _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]}" height="{size[1]}"'
        f' viewBox="0 0 {size[0]} {size[1]}" role="img" xml:lang="{get_language()}"'
        f' font-family="{FONT}, Helvetica, Arial, sans-serif">'
        f"<title>{escape(printable(chart.title))}</title>"
        f'<rect width="100%" height="100%" fill="#fff"/>{"".join(canvas.elements)}</svg>'
    )


def as_png(record: Record, chart: Chart) -> bytes:
    _register_font()
    return vl_convert.svg_to_png(as_svg(record, chart), ppi=144)


@cache
def _register_font() -> None:
    vl_convert.register_font_directory(FONT_FOLDER)


def _wrap(text: str, size: int, width: int) -> list[str]:
    return wrap(printable(text), int(width / (0.52 * size)))  # a generous mean character width


class _Canvas:
    """SVG elements, each placed under the last."""

    def __init__(self, width: int) -> None:
        self.width, self.top = width, _MARGIN - 8
        self.elements: list[str] = []

    def place(self, image: str, height: int, left: int = 0) -> None:
        self.elements.append(f'<g transform="translate({_MARGIN + left} {self.top})">{image}</g>')
        self.top += height

    def write(self, text: str, size: int, colour: str, weight: int = 400) -> None:
        for line in _wrap(text, size, self.width):
            style = f'font-size="{size}" font-weight="{weight}" fill="{colour}"'
            self.place(f'<text y="{size}" {style}>{escape(line)}</text>', round(1.4 * size))

    def legend(self, entries: list[LegendEntry]) -> None:
        left = 0
        for entry in entries:
            needed_width = 44 + round(0.52 * 13 * len(entry.label))
            if left and left + needed_width > self.width:
                left, self.top = 0, self.top + 22
            label = f'<text x="26" y="11.5" font-size="13">{escape(printable(entry.label))}</text>'
            self.place(f'<g fill="{charts.INK}">{swatch(entry)}{label}</g>', 0, left)
            left += needed_width
        self.top += 22
