"""A statsmodels summary whose cells stay plain text in HTML, LaTeX and CSV."""

import csv
import html
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from statsmodels.iolib import summary
from statsmodels.iolib.table import SimpleTable

_MIN_WIDTH = 78
# The classes stop Jupyter from reading a name with dollar signs as mathematics.
_NO_MATHEMATICS = '<div class="tex2jax_ignore mathjax_ignore">'
_NUMBER = re.compile(r"[-+]?\d*\.?\d+(e[-+]?\d+)?\**$")
_LATEX = {character: "\\" + character for character in "_%$&#{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # After a line break, a bare bracket would be read as its length.
    "]": "{]}",
    "*": "{*}",
}


class _Layout(NamedTuple):
    rows: list[list[str]]
    align: str
    has_header: bool
    title: str


class _Table(SimpleTable):
    """One of a summary's ``tables``. Alone it shows just as it does within the summary."""

    def __init__(self, layout: _Layout) -> None:
        super().__init__(layout.rows, title=layout.title)
        self.align, self.has_header = layout.align, layout.has_header

    def as_text(self, **_: Any) -> str:
        """The table in fixed-width text."""
        layout = _layout_of(self)
        total = _text_width([layout])
        return "\n".join(["=" * total, *_as_text(layout, total)])

    def as_html(self, **_: Any) -> str:
        """The table in HTML."""
        return "\n".join([_NO_MATHEMATICS, *_as_html(_layout_of(self), self.title), "</div>"])

    def as_latex_tabular(self, center: bool = True, **_: Any) -> str:
        """The table in LaTeX, for the booktabs package."""
        lines = _as_latex(_layout_of(self), self.title)
        return "\n".join([r"\begin{center}", *lines, r"\end{center}"] if center else lines)

    def as_csv(self, **_: Any) -> str:
        """The table in CSV."""
        return _as_csv([[self.title]] * bool(self.title) + _layout_of(self).rows)

    def _repr_html_(self) -> str:
        return self.as_html()

    def _repr_latex_(self, center: bool = True, **_: Any) -> str:
        return self.as_latex_tabular(center)


class Summary(summary.Summary):
    """Tables and notes, shown by ``print``, ``as_html``, ``as_latex`` and ``as_csv``."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.lead: list[str] = []

    def add_lead(self, paragraphs: Iterable[str]) -> "Summary":
        """Add sentences above the tables."""
        self.lead += paragraphs
        return self

    def add_facts(self, facts: Sequence[tuple[str, object]]) -> "Summary":
        """Add labelled values, two abreast where they are short enough."""
        cells = [[f"{label}:", str(value)] for label, value in facts]
        half = (len(cells) + 1) // 2
        abreast = [a + b for a, b in zip_longest(cells[:half], cells[half:], fillvalue=["", ""])]
        if sum(_column_widths(abreast)) + 6 <= _MIN_WIDTH + 12:
            return self._add(_Layout(abreast, "lrlr", False, ""))
        return self._add(_Layout(cells, "ll", False, ""))

    def add_table(
        self,
        header: Sequence[object],
        rows: Iterable[Sequence[object]],
        *,
        title: str = "",
        align: str | None = None,
    ) -> "Summary":
        """Add a table. `align` has "l" or "r" for each column; floats go through `number`."""
        cells = [
            [number(c) if isinstance(c, float) else str(c) for c in r] for r in [header, *rows]
        ]
        return self._add(_Layout(cells, align or "l" + "r" * (len(header) - 1), True, title))

    def add_notes(self, notes: Iterable[str]) -> "Summary":
        """Add sentences below the tables."""
        self.extra_txt = "\n".join([*self._notes, *notes]) or None
        return self

    def add_extra_txt(self, etext: Iterable[str]) -> None:
        """Add sentences below the tables, under the name that statsmodels uses."""
        self.add_notes(etext)

    def as_text(self) -> str:
        """The summary in fixed-width text."""
        layouts = [layout for layout, _ in self._captioned()]
        total = _text_width(layouts)
        lines = [self.title.center(total).rstrip(), "=" * total]
        if self.lead:
            lines += [*(textwrap.fill(paragraph, total) for paragraph in self.lead), "=" * total]
        lines += [line for layout in layouts for line in _as_text(layout, total)]
        return "\n".join(lines + [textwrap.fill(note, total) for note in self._notes])

    def as_html(self) -> str:
        """The summary in HTML."""
        tables = [line for table in self._captioned() for line in _as_html(*table)]
        lead, notes = ([f"<p>{html.escape(p)}</p>" for p in own] for own in self._prose)
        return "\n".join([_NO_MATHEMATICS, *lead, *tables, *notes, "</div>"])

    def as_latex(self) -> str:
        """The summary in LaTeX, for the booktabs package."""
        tables = [line for table in self._captioned() for line in _as_latex(*table)]
        lead, notes = ([rf"\noindent {_latex(p)}\par" for p in own] for own in self._prose)
        return "\n".join([*lead, r"\begin{center}", *tables, r"\end{center}", *notes])

    def as_csv(self) -> str:
        """The summary in CSV. An apostrophe guards text that a spreadsheet would evaluate."""
        rows = [[paragraph] for paragraph in self.lead]
        for layout, caption in self._captioned():
            rows += [*([[caption]] if caption else []), *layout.rows, []]
        return _as_csv(rows + [[note] for note in self._notes])

    def __repr__(self) -> str:
        return self.as_text()

    @property
    def _notes(self) -> list[str]:
        return self.extra_txt.split("\n") if self.extra_txt else []

    @property
    def _prose(self) -> tuple[list[str], list[str]]:
        return self.lead, self._notes

    def _captioned(self) -> list[tuple[_Layout, str]]:
        """The ``tables`` as they now stand, for users may edit them, each with its caption."""
        layouts = [_layout_of(table) for table in self.tables]
        return [
            (layout, ": ".join(filter(None, ["" if position else self.title, layout.title])))
            for position, layout in enumerate(layouts)
        ]

    def _add(self, layout: _Layout) -> "Summary":
        self.tables.append(_Table(layout))
        return self


class Summarized:
    """Mixin for results that display as their ``summary()``, in a terminal and in Jupyter."""

    def summary(self) -> Summary:
        """The results as tables."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return self.summary().as_text()

    def _repr_html_(self) -> str:
        return self.summary().as_html()


def number(value: float, decimals: int = 4) -> str:
    """A number with fixed decimals, or with an exponent where those would hide its size."""
    if np.isnan(value):
        return "nan"
    smallest = 10.0 ** (-decimals if decimals < 4 else 1 - decimals)
    if value == 0 or smallest <= abs(value) < 1e6:
        return f"{value + 0.0:.{decimals}f}"
    return f"{value:.{max(decimals - 1, 1)}e}"


def interval_headers(alpha: float) -> list[str]:
    """The headings of a confidence interval's two columns, as statsmodels writes them."""
    return [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]


def likelihood_facts(fit: Any) -> list[tuple[str, str]]:
    """The lines on a fit's log-likelihood and information criteria."""
    values = {"Log likelihood": fit.llf, "AIC": fit.aic, "BIC": fit.bic, "HQIC": fit.hqic}
    return [(label, f"{value:.3f}") for label, value in values.items()]


def _layout_of(table: SimpleTable) -> _Layout:
    rows = [[str(cell.data) for cell in row] for row in table]
    width = max(map(len, rows), default=0)
    align = getattr(table, "align", "l").ljust(width, "r")[:width]
    rows = [row + [""] * (width - len(row)) for row in rows]
    return _Layout(rows, align, getattr(table, "has_header", True), table.title or "")


def _text_width(layouts: list[_Layout]) -> int:
    widths = [_column_widths(layout.rows) for layout in layouts]
    return max([_MIN_WIDTH, *(sum(w) + 2 * (len(w) - 1) for w in widths)])


def _as_text(table: _Layout, total: int) -> list[str]:
    body = _text_rows(table, _column_widths(table.rows), total)
    if table.has_header:
        body.insert(1, "-" * total)
    return [*([table.title] if table.title else []), *body, "=" * total]


def _as_html(table: _Layout, caption: str) -> list[str]:
    heading = f'<caption style="caption-side:top">{html.escape(caption)}</caption>'
    rows = [_html_row(table, position) for position in range(len(table.rows))]
    return ['<table class="simpletable">', *([heading] if caption else []), *rows, "</table>"]


def _as_latex(table: _Layout, caption: str) -> list[str]:
    lines = [rf"\textbf{{{_latex(caption)}}}\par\nopagebreak\smallskip"] if caption else []
    body = [" & ".join(map(_latex, row)) + r" \\" for row in table.rows]
    if table.has_header:
        body.insert(1, r"\midrule")
    lines += [rf"\begin{{tabular}}{{{table.align}}}", r"\toprule", *body, r"\bottomrule"]
    return [*lines, r"\end{tabular}\par\medskip"]


def _as_csv(rows: list[list[str]]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([map(_inert, row) for row in rows])
    return out.getvalue()


def _column_widths(rows: list[list[str]]) -> list[int]:
    return [max(map(len, column)) for column in zip(*rows, strict=True)]


def _text_rows(table: _Layout, natural: list[int], total: int) -> list[str]:
    """Rows stretched to `total` characters by widening the right-aligned columns."""
    stretched = [j for j, side in enumerate(table.align) if side == "r"]
    spare = total - sum(natural) - 2 * (len(natural) - 1)
    widths = list(natural)
    for rank, j in enumerate(stretched):
        widths[j] += (spare + rank) // len(stretched)
    return [
        "  ".join(
            cell.ljust(width) if side == "l" else cell.rjust(width)
            for cell, width, side in zip(row, widths, table.align, strict=True)
        ).rstrip()
        for row in table.rows
    ]


def _html_row(table: _Layout, position: int) -> str:
    cells = []
    for column, (cell, side) in enumerate(zip(table.rows[position], table.align, strict=True)):
        heading = position * column == 0 if table.has_header else column % 2 == 0
        tag, style = "th" if heading else "td", "left" if side == "l" else "right"
        cells.append(f'<{tag} style="text-align:{style}">{html.escape(cell)}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>"


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def _inert(cell: str) -> str:
    evaluated = cell.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.match(cell)
    return "'" + cell if evaluated else cell
