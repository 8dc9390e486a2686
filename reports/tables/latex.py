"""Tables as booktabs floats that pdflatex compiles, whatever their names hold."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from reports.tables.model import Column, Row, Table, groups_of
from reports.tables.text import marked_texts, one_line

_ROWS_A_PAGE = 52  # Table 2 with its averages
_SPARE_LINES = 10  # what a page of the article class then has left for notes
_CHARACTERS_A_LINE = 75  # of a note; a low guess leaves space unused, a high one overfills the page

_SYMBOLS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    # Braces keep these from joining a line break before them, or a ligature.
    **{character: f"{{{character}}}" for character in "[]*`"},
    "α": r"$\alpha$",
    "−": "$-$",
    "–": "{--}",
    "—": "{---}",
    "’": "'",
    "€": r"\texteuro{}",
    "£": r"\pounds{}",
    "¥": r"\textyen{}",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
    **{letter: f"\\{name}{{}}" for letter, name in zip("ßæÆœŒ", ("ss", "ae", "AE", "oe", "OE"), strict=True)},
    **{letter: f"\\{name}{{}}" for letter, name in zip("øØłŁı", "oOlLi", strict=True)},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)

_HEADER = "% Needs \\usepackage{booktabs}. With graphicx too, a table that is too wide shrinks to the line.\n"
_SHRINK = (
    r"\ifdefined\resizebox\ifdim\wd0>\linewidth"
    r"\setbox0=\hbox{\resizebox{\linewidth}{!}{\box0}}\fi\fi"
)


@lru_cache(maxsize=4096)
def escape(text: str) -> str:
    """ASCII that typesets `text`. A character that LaTeX's basic fonts lack is spelt as its code point."""
    # A NUL, which one_line leaves none of, becomes the empty group that keeps two hyphens apart.
    characters = unicodedata.normalize("NFC", re.sub("-(?=-)", "-\0", one_line(text)))
    return "".join(map(_character, characters))


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii():
        return "{}" if character == "\0" else character
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def to_latex(table: Table) -> str:
    """One float, or one a page if the table is longer. The notes follow the last."""
    columns = table.printed_columns
    lines = [_line(row, columns) for row in (*table.rows, *table.averages)]
    if table.rows and table.averages and len(table.rows) % _ROWS_A_PAGE:
        lines[len(table.rows)] = "\\midrule\n" + lines[len(table.rows)]
    pages = [lines[start : start + _ROWS_A_PAGE] for start in range(0, len(lines), _ROWS_A_PAGE)] or [[]]
    floats = [_float(table, page, continued=number > 0) for number, page in enumerate(pages)]
    # Notes are ordinary paragraphs if they could overfill the last float.
    notes = "".join(f"\\noindent {escape(note)}\\par\n" for note in table.notes)
    note_lines = sum(1 + len(note) // _CHARACTERS_A_LINE for note in table.notes)
    if len(pages[-1]) + note_lines <= _ROWS_A_PAGE + _SPARE_LINES:
        floats[-1] += f"\\smallskip\\raggedright\n{notes}\\end{{table}}\n"
    else:
        floats[-1] += f"\\end{{table}}\n\\clearpage\n{{\\scriptsize\n{notes}}}\n"
    return _HEADER + "\\end{table}\n\\clearpage\n".join(floats)


def document(names: Iterable[str]) -> str:
    """A document that inputs each named table."""
    inputs = "".join(f"\\input{{{name}.tex}}\n\\clearpage\n" for name in names)
    return (
        "\\documentclass{article}\n\\usepackage{booktabs}\n\\usepackage{graphicx}\n"
        f"\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )


def _line(row: Row, columns: Sequence[Column]) -> str:
    texts = zip(columns, marked_texts(row, columns), strict=True)
    return " & ".join(_number(text) if column.format else escape(text) for column, text in texts) + r" \\"


def _number(text: str) -> str:
    return "$-$" + text[1:] if text.startswith("-") else text


def _float(table: Table, lines: Sequence[str], *, continued: bool) -> str:
    """A float without its end."""
    columns = table.printed_columns
    # LaTeX numbers the tables itself.
    caption = escape(table.title.partition(". ")[2] or table.title)
    heading = (
        f"\\addtocounter{{table}}{{-1}}\\caption[]{{{caption} (continued)}}"
        if continued
        else f"\\caption{{{caption}}}\\label{{tab:{table.name.replace('_', '-')}}}"
    )
    return "\n".join(
        [
            r"\begin{table}[!htbp]",
            heading,
            r"\smallskip\centering\scriptsize\setlength{\tabcolsep}{3.5pt}",
            f"\\setbox0=\\hbox{{\\begin{{tabular}}{{{''.join('r' if c.format else 'l' for c in columns)}}}",
            r"\toprule",
            *_group_lines(columns),
            " & ".join(escape(column.heading) for column in columns) + r" \\",
            r"\midrule",
            *lines,
            r"\bottomrule",
            r"\end{tabular}}",
            _SHRINK,
            "\\leavevmode\\box0\\par\n",
        ]
    )


def _group_lines(columns: Sequence[Column]) -> list[str]:
    spans, rules, first = [], "", 1
    for group, width in groups_of(columns):
        spans.append(f"\\multicolumn{{{width}}}{{c}}{{{escape(group)}}}")
        if group:
            rules += f"\\cmidrule(lr){{{first}-{first + width - 1}}}"
        first += width
    return [" & ".join(spans) + r" \\", rules] if rules else []
