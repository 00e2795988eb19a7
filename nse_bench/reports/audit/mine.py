"""Which methods are the author's."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

import pandas as pd

from nse_bench.errors import InputError, unknown


def authors_methods(results: pd.DataFrame, mine: Sequence[str]) -> list[str]:
    """Those that --mine names, or else those that the records call the user's own."""
    labels = list(results["method"].unique())
    return chosen_labels(labels, mine) or [m for m in results.attrs.get("own", ()) if m in labels]


def chosen_labels(labels: Iterable[str], mine: Sequence[str]) -> list[str]:
    """The labels that --mine names: exactly, by a wildcard, or as all the members of a sweep."""
    labels = list(labels)
    chosen = []
    for item in [mine] if isinstance(mine, str) else mine:
        pattern = _plain(item).removesuffix("†").replace("[", "[[]")  # brackets belong to labels
        found = (
            [label for label in labels if label == item]
            or [label for label in labels if fnmatchcase(_plain(label), pattern)]
            or [label for label in labels if fnmatchcase(_plain(label), f"{pattern}[[]*]")]
        )
        if not found:
            raise InputError(f"--mine: {unknown('method', item, labels)}")
        chosen += found
    return list(dict.fromkeys(chosen))


def _plain(label: str) -> str:
    return label.casefold().replace(" ", "")
