"""Which runs count as solved."""

import logging
import re
from collections.abc import Sequence

import pandas as pd

from nse_bench.errors import InputError, unknown
from nse_bench.reports.reading.vocabulary import FAILURES, NO, SUCCESSES, YES, plain

log = logging.getLogger(__name__)


def word(status: str) -> str:
    """A status spelled for comparison: whole numbers keep their sign, and 1.0 is 1."""
    whole = re.fullmatch(r"\+?(-?\d+)([.,]0*)?", status.strip())
    return whole[1] if whole else plain(status) or status.strip()


def among(status: pd.Series, words: Sequence[str] | frozenset[str]) -> pd.Series:
    """The rows whose whole status is one of `words`."""
    wanted = set(map(word, words))
    return status.isin([cell for cell in status.unique() if word(cell) in wanted])


def recognise(status: pd.Series, place: str, flag: bool) -> pd.Series:
    """The rows whose status is known to mean solved. In a `flag` column, 1 does and 0 does not."""
    good = SUCCESSES | YES | ({"1"} if flag else set())
    bad = FAILURES | NO | ({"0"} if flag else set())
    cells = list(status.unique())
    if strange := [cell for cell in cells if word(cell) not in good | bad]:
        row = status.index[(status == strange[0]).argmax()]
        listed = ", ".join(f"'{cell}'" for cell in cells[:15])
        raise InputError(
            f"{place}, row {row}: does the status '{strange[0]}' mean solved? The file has "
            f"{listed}. List all that do with --success."
        )
    return among(status, good)


def check_success(status: pd.Series, solved: pd.Series, success: Sequence[str]) -> None:
    """A misspelt --success would turn solved runs into failures."""
    cells = list(status.unique())
    known = {*map(word, cells), *SUCCESSES, *FAILURES, *YES, *NO}
    absent = [name for name in success if word(name) not in known]
    if absent and not solved.any():
        raise InputError(f"--success: {unknown('status', absent[0], cells)}")
    if absent:
        log.warning(f"--success: no run has the status '{absent[0]}'.")
    elif not solved.any():
        log.warning(
            f"--success: no run counts as solved. The statuses are {', '.join(cells[:15])}."
        )
