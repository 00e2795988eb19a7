"""The rows of a LaTeX table as a grid."""

import logging
import re

from nse_bench.reports.reading.grid import Grid, from_rows

log = logging.getLogger(__name__)

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_TABLE = r"(?:tabular[x*]?|longtable|array)"
_NOISE = re.compile(
    rf"\\begin\{{{_TABLE}\}}(?:\[\w*\])?(?:{_GROUP})+"
    rf"|\\(?:caption|label|cline|cmidrule|rowcolor|cellcolor|begin|end)"
    rf"\*?(?:\[[^\]]*\]|\(\w*\))*{_GROUP}"
    r"|\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first|last)?(?:head|foot))\b"
    r"(?:\[[^\]]*\])?"
)
_SYMBOLS = {
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "infty": "∞",
    "ast": "*",
    "times": "×",
    "dag": "†",
    "dagger": "†",
}
_STYLES = r"text(?:bf|it|rm|tt|sf|sc)?|math(?:bf|rm|it)|bf(?:series)?|it|em(?:ph)?|underline|bm|num"


def is_latex(text: str) -> bool:
    """Whether the text has a table environment, or is mostly rows with & that end in \\\\."""
    sample = text[:100_000]
    if re.search(rf"(?m)^[^,;\t]*\\begin\{{{_TABLE}\}}", sample):
        return True
    lines = [line for line in sample.split("\n") if "&" in line]
    ended = len(re.findall(r"(?m)\\\\\s*(?:\\\w+\s*|\[\w+\]\s*|%.*)*$", sample))
    return bool(lines) and ended * 8 >= len(lines)


def read_latex(place: str, text: str) -> Grid:
    """One row for each record; a record may span lines, and is numbered by its first."""
    text = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", text)
    text = _NOISE.sub(lambda match: "\n" * match[0].count("\n"), _inside_tables(text))
    rows: dict[int, list[str]] = {}
    line = 1
    for record in re.split(r"\\\\(?:\[[\d.]+\w\w\])?|\\tabularnewline", text):
        first = line + record[: len(record) - len(record.lstrip())].count("\n")
        line += record.count("\n")
        cells = [part for cell in re.split(r"(?<!\\)&", record) for part in _spread(cell)]
        if not re.search(r"(?<!\\)&", record):  # a note, however many columns it spans
            cells = cells[:1]
        if any(cells):
            rows[max(first, next(reversed(rows), 0) + 1)] = cells
    if any(cells):
        log.warning(f"{place}: row {first} does not end in \\\\. Check that it is whole.")
    return from_rows(place, rows)


def _inside_tables(text: str) -> str:
    """The text with whatever lies outside table environments blanked, if it has any."""
    parts = re.split(rf"(?s)(\\begin\{{{_TABLE}\}}.*?\\end\{{{_TABLE}\}})", text)
    if len(parts) == 1:
        return text
    return "".join(p + r"\\" if k % 2 else "\n" * p.count("\n") for k, p in enumerate(parts))


def _spread(cell: str) -> list[str]:
    """The cell's text, and a blank for each further column that it spans."""
    span = re.search(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}", cell)
    cell = re.sub(rf"\\multi(?:column|row)\{{-?\d+\}}(?:{_GROUP}|\*)", "", cell)
    return [_text(cell)] + [""] * (int(span[1]) - 1 if span else 0)


def _text(cell: str) -> str:
    cell = re.sub(r"(?<=\d)[\s$]*\\(?:times|cdot)[\s$]*10\^\{?([+-]?\d+)\}?", r"e\1", cell)
    cell = re.sub(r"(?<!\d)10\^\{?([+-]?\d+)\}?", r"1e\1", cell)
    return " ".join(re.sub(r"\\(char\d{2,3}|[a-zA-Z]+|.)|[{}$~]", _token, cell).split())


def _token(match: re.Match[str]) -> str:
    command = match[1]
    if command is None:
        return " " if match[0] == "~" else ""
    if re.fullmatch(r"char[1-9]\d+", command):
        return chr(int(command[4:]))
    if command in "&%$#_{}":
        return command
    if command in ",;: ":
        return " "
    return "" if re.fullmatch(_STYLES, command) else _SYMBOLS.get(command, match[0])
