"""Sentences and tables for a page or a terminal. Users' text stays text."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from html import escape
from urllib.parse import quote


def paragraphs(sentences: Sequence[str]) -> str:
    return "\n".join(f"<p>{escape(sentence)}</p>" for sentence in sentences if sentence)


def alerts(problems: Sequence[str], warnings: Sequence[str] = ()) -> str:
    """Return a list as the console has under "Needs attention"; nothing if all is well."""
    items = [
        f'<li class="{level}"><strong>{lead}:</strong> {escape(text)}</li>'
        for level, lead, texts in (("error", "Problem", problems), ("warn", "Warning", warnings))
        for text in texts
    ]
    return f'<ul class="alerts">{"".join(items)}</ul>' if items else ""


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: Container[int] = ()  # the columns that are not figures
    picks: str = ""  # "task" or "robot", if the first column names ones that a page can pick

    def as_html(self) -> str:
        """Return nothing if there are no rows."""

        if not self.rows:
            return ""
        head = "".join(
            f'<th scope="col"{self._class(column)}>{escape(title)}</th>'
            for column, title in enumerate(self.header)
        )
        body = "\n".join(
            f"<tr>{''.join(self._cell(column, text) for column, text in enumerate(row))}</tr>"
            for row in self.rows
        )
        caption = escape(self.caption)
        return (
            f'<h2>{caption}</h2>\n<div class="scroll" tabindex="0" role="region" '
            f'aria-label="{caption}"><table>\n<thead><tr>{head}</tr></thead>\n'
            f"<tbody>{body}</tbody></table></div>"
        )

    def as_text(self) -> str:
        rows = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

        def line(row: Sequence[str]) -> str:
            cells = (
                cell.ljust(width) if number in self.words else cell.rjust(width)
                for number, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            return f"  {'  '.join(cells)}".rstrip()

        return "\n".join([self.caption, *map(line, rows)])

    def _class(self, column: int) -> str:
        return ' class="words"' if column in self.words else ""

    def _cell(self, column: int, text: str) -> str:
        """Where a table is too wide its rows are stacked, and each cell shows its label."""
        content = escape(text)
        if self.picks and column == 0:
            names = f'data-kind="{self.picks}" data-id="{content}"'
            content = f'<a class="name" href="#{self.picks}={quote(text)}" {names}>{content}</a>'
        return f'<td data-label="{escape(self.header[column])}"{self._class(column)}>{content}</td>'
