"""Giving a table's columns our names, and keeping the rows that --where asks for."""

from collections.abc import Mapping, Sequence

import pandas as pd

from nse_bench.errors import InputError, unknown
from nse_bench.reports.reading.selection import same_number
from nse_bench.reports.reading.vocabulary import MEASURES, ROLES, TEXT, WEAK_NAMES, plain, role_of


def find_roles(names: Sequence[str], given: Mapping[str, str], place: str) -> dict[str, list[str]]:
    """For each role, the columns that fill it. Only the user can join several, as `a+b`."""
    roles: dict[str, list[str]] = {}
    for role, text in given.items():
        if role.lower() not in ROLES:
            raise InputError(f"--columns: {unknown('role', role, ROLES)}")
        if not text:  # the user says that no column has this role
            roles[role.lower()] = []
            continue
        whole = role.lower() in [*MEASURES, "n"] or text.casefold() in map(str.casefold, names)
        roles[role.lower()] = [
            _find(p, names, place) for p in ([text] if whole else text.split("+"))
        ]
    taken = {name for columns in roles.values() for name in columns}
    if {"name", "exit", "time", "fval"} <= set(names) - taken:  # as perprof-py names them
        roles.setdefault("objective", ["fval"])
        taken.add("fval")
    for role in ROLES:
        if role in roles or (role == "solved" and "status" in map(str.lower, given)):
            continue
        found = [name for name in names if name not in taken and role_of(name) == role]
        found = (
            [name for name in found if plain(name) == role]
            or [name for name in found if plain(name) not in WEAK_NAMES]
            or sorted(found, key=lambda name: WEAK_NAMES.index(plain(name)))[:1]
        )
        if len(found) == 1:
            roles[role] = found
        elif found and role not in MEASURES:  # rival costs simply keep their own names
            raise InputError(
                f"{place}: both '{found[0]}' and '{found[1]}' could be the {role}. "
                f"Pick one, as in --columns {role}={found[0]}."
            )
    return {role: columns for role, columns in roles.items() if columns}


def _find(wanted: str, names: Sequence[str], place: str) -> str:
    for same in (str.strip, str.casefold, plain):
        for name in names:
            if same(name) == same(wanted):
                return name
    role = role_of(wanted)
    if len(by_role := [name for name in names if role and role_of(name) == role]) == 1:
        return by_role[0]
    raise InputError(f"{place}: {unknown('column', wanted, filter(None, names))}")


def refuse_repeats(names: list[str], place: str) -> None:
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{place}: two columns are called '{repeated[0]}'. Rename one of them.")


def rename(table: pd.DataFrame, given: Mapping[str, str], place: str) -> pd.DataFrame:
    """The table under our column names. A cost stays under its own name as well."""
    names = list(table.columns)
    refuse_repeats(names, place)
    roles = find_roles(names, given, place)
    columns = {}
    for role, (first, *others) in roles.items():
        columns[role] = table[first]
        for other in others:
            columns[role] = columns[role] + " " + table[other]
    moved = {name for role, found in roles.items() if role not in MEASURES for name in found}
    for name in names:
        if name not in moved and name.lower() not in ROLES:
            columns[name.lower() if name.lower() in TEXT else name] = table[name]
    return pd.DataFrame(columns, copy=False)


def keep_where(table: pd.DataFrame, where: Mapping[str, str], place: str) -> pd.DataFrame:
    """The rows in which each named column has the given value."""
    for wanted, value in where.items():
        column = table[_find(wanted, list(table.columns), place)]
        cells = column.unique()
        same = [c for c in cells if c.casefold() == value.casefold() or same_number(c, value)]
        if not same:
            raise InputError(f"{place}, column '{column.name}': {unknown('value', value, cells)}")
        table = table[column.isin(same)]
    return table
