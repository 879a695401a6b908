"""A comparison as Markdown, CSV and LaTeX. Names are users' text, and are escaped for each."""

import csv
import io
import re

from ..formats.results.schedule_csv import as_cell
from .comparison import SIGNS, Cell, Comparison

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "*": "{*}",
    "≈": r"$\approx$",
    "−": "$-$",
}
_LATEX |= {character: f"\\{character}" for character in "&%$#_{}"}


def _text(cell: Cell | None) -> str:
    return (
        "failed" if cell is None else f"{cell.mean:.4g} ({cell.deviation:.2g}) {cell.sign}".strip()
    )


def _grid(comparison: Comparison) -> list[list[str]]:
    names = comparison.algorithms
    rows = [
        [instance, *(_text(row.get(name)) for name in names)]
        for instance, row in comparison.rows.items()
    ]
    return [["Instance", *names], *rows, ["/".join(SIGNS), *map(comparison.tally, names)]]


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>|&#~$]|\b_|_\b)", r"\\\1", text)


def markdown(comparison: Comparison) -> str:
    header, *rows = (f"| {' | '.join(map(markdown_text, row))} |" for row in _grid(comparison))
    return "\n".join(
        [
            f"## {comparison.title}",
            "",
            header,
            "|" + " --- |" * (1 + len(comparison.algorithms)),
            *rows,
            "",
        ]
    )


def latex(comparison: Comparison) -> str:
    header, *rows, tally = (
        " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in row) + r" \\"
        for row in _grid(comparison)
    )
    begin = rf"\begin{{tabular}}{{l{'r' * len(comparison.algorithms)}}}"
    return "\n".join(
        [
            f"% {comparison.title}",
            begin,
            r"\hline",
            header,
            r"\hline",
            *rows,
            r"\hline",
            tally,
            r"\hline",
            r"\end{tabular}",
            "",
        ]
    )


def as_csv(comparison: Comparison) -> str:
    lines = io.StringIO()
    writer = csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(
        [
            "instance",
            "algorithm",
            "runs",
            "mean",
            "standard_deviation",
            "versus_reference",
            "p_value",
        ]
    )
    words = dict(zip(SIGNS, ("better", "same", "worse"), strict=True))
    for instance, row in comparison.rows.items():
        for name, cell in row.items():
            writer.writerow(
                [
                    as_cell(instance),
                    as_cell(name),
                    cell.runs,
                    cell.mean,
                    cell.deviation,
                    words.get(cell.sign, ""),
                    cell.p_value,
                ]
            )
    return lines.getvalue()
