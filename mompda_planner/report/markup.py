"""Sentences and tables for a page or a terminal. Users' text stays text."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from html import escape


def paragraphs(sentences: Sequence[str]) -> str:
    return "\n".join(f"<p>{escape(sentence)}</p>" for sentence in sentences if sentence)


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: Container[int] = ()  # the columns that are not figures

    def as_html(self) -> str:
        """Return nothing if there are no rows."""

        def cells(tag: str, texts: Sequence[str]) -> str:
            scope = ' scope="col"' if tag == "th" else ""
            kinds = (' class="words"' if n in self.words else "" for n in range(len(texts)))
            marked = zip(kinds, map(escape, texts), strict=True)
            row = "".join(f"<{tag}{scope}{kind}>{text}</{tag}>" for kind, text in marked)
            return f"<tr>{row}</tr>"

        if not self.rows:
            return ""
        body = "\n".join(cells("td", row) for row in self.rows)
        caption = escape(self.caption)
        return (
            f'<h2>{caption}</h2>\n<div class="scroll" tabindex="0" role="region" '
            f'aria-label="{caption}"><table>\n<thead>{cells("th", self.header)}</thead>\n'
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
