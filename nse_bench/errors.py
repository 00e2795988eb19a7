"""The exceptions that mean bad input, and help in wording them."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the place and the remedy."""


class ContractError(InputError):
    """A method, problem or start broke its side of the interface. In a grid, an `error` row."""


def unknown(what: str, name: str, valid: Iterable[str]) -> str:
    """A sentence that refuses `name` and offers the nearest valid one."""
    spelling = {option.lower(): option for option in valid}
    refusal = f"unknown {what} '{name}'."
    if not spelling:
        return f"{refusal} None is available here."
    nearest = spelling[get_close_matches(name.lower(), spelling, n=1, cutoff=0)[0]]
    choices = f" Choose from: {', '.join(spelling.values())}." if 1 < len(spelling) <= 12 else ""
    return f"{refusal} Did you mean '{nearest}'?{choices}"
