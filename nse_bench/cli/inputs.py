"""The RESULTS... argument, and the options that say how to read it and what to keep."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

FILE = click.Path(dir_okay=False, path_type=Path)
_PATH = click.Path(path_type=Path)
_FILTERS = ("methods", "problems", "dimensions", "starts", "subset")
_LISTS = ("success", "names", "fields")
_PARAMETERS = [
    click.argument("sources", metavar="RESULTS...", nargs=-1, required=True, type=_PATH),
    click.option("--methods", metavar="A,B", help="Keep these methods, in this order."),
    click.option("--problems", metavar="P,Q", help="Keep these problems; * matches any text."),
    click.option("--subset", metavar="FILE", type=_PATH, help="Keep the problems listed in FILE."),
    click.option("--dimensions", metavar="N,M", help="Keep these dimensions."),
    click.option("--starts", metavar="S,T", help="Keep these starts."),
    click.option(
        "--where", metavar="COLUMN=VALUE", multiple=True, help="Keep the rows with this value."
    ),
    click.option("--success", metavar="S,T", help="The statuses that mean solved."),
    click.option(
        "--columns",
        metavar="ROLE=COLUMN",
        multiple=True,
        help="Say which column is the method, problem, n, start, status, iter, fval, gval or cpu.",
    ),
    click.option("--names", metavar="A,B", help="Name the methods, in the order of the files."),
    click.option(
        "--fields", metavar="iter,cpu", help="Name the numbers in a cell of a wide or LaTeX table."
    ),
    click.option("--sheet", metavar="NAME", help="The sheet to read from a workbook."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1251."),
]


def results_input(command: Callable[..., Any]) -> Callable[..., Any]:
    """Calls `command` with `results`, the standard frame, and `sources`, the files it came from."""

    @functools.wraps(command)
    def read_then_call(*args: Any, sources: tuple[Path, ...], **given: Any) -> Any:
        from nse_bench.reports.reading import read_results
        from nse_bench.reports.reading.selection import select, split_list

        filters = {name: given.pop(name) for name in _FILTERS}
        options = {name: given.pop(name) for name in ("sheet", "decimal", "encoding")}
        options |= {name: split_list(given.pop(name) or "") for name in _LISTS}
        options["where"] = _pairs("--where", given.pop("where"))
        roles = [item for text in given.pop("columns") for item in split_list(text)]
        options["columns"] = _pairs("--columns", roles)
        metric = given.get("metric") or ""
        if len(asked := split_list(metric if isinstance(metric, str) else ",".join(metric))) == 1:
            options["metric"] = asked[0]
        results = select(read_results(sources, **options), **filters)
        return command(*args, results=results, sources=list(sources), **given)

    for parameter in reversed(_PARAMETERS):
        read_then_call = parameter(read_then_call)
    return read_then_call


def _pairs(option: str, items: list[str]) -> dict[str, str]:
    pairs = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not name or not equals:
            raise click.BadParameter(f"'{item}' is not NAME=VALUE.", param_hint=option)
        if name in pairs:
            raise click.BadParameter(f"'{name}' is given twice.", param_hint=option)
        pairs[name] = value
    return pairs
