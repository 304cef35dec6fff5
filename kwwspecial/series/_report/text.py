"""A whole result as text, and as HTML for a notebook."""

import html
from collections.abc import Sequence

from .contents import Contents
from .printed import main_table, table_lines, terminal_width
from .remarks import finding_lines, problem_lines, suggestion_lines


def _remarks(result: Contents) -> list[str]:
    return finding_lines(result) + problem_lines(result.fits) + suggestion_lines(result)


def as_text(result: Contents) -> str:
    return "\n".join(
        [*table_lines(main_table(result), terminal_width()), "", *_remarks(result)]
    ).rstrip()


def as_html(result: Contents) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        texts = (html.escape(cell).replace(" +/- ", "&nbsp;&plusmn;&nbsp;") for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    table = main_table(result).columns
    body = "\n".join(row(cells, "td") for cells in zip(*table.values(), strict=True))
    remarks = "<br>\n".join(map(html.escape, _remarks(result)))
    head = row(list(table), "th")
    return f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}\n</tbody>\n</table>\n<p>{remarks}</p>"
