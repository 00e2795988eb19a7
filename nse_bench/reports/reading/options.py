"""What the user has said about the files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    """Each field is the command-line option of the same name; docs/importing.md explains them."""

    success: Sequence[str] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)
    names: Sequence[str] = ()
    fields: Sequence[str] = ()
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
