"""What a processor knows before it has read a line of the query."""

from collections.abc import Mapping
from dataclasses import dataclass

from xqtype.types import names


@dataclass(frozen=True, slots=True)
class Dialect:
    versions: tuple[str, ...]
    """What a version declaration may ask for."""
    namespaces: Mapping[str, str]
    """The predeclared prefixes."""
    catalogs: tuple[str, ...]
    """The files in `catalog/` that list its functions, without their suffix."""


W3C = Dialect(
    versions=("1.0", "3.0", "3.1"),
    namespaces={
        "xml": names.XML,
        "xs": names.XS,
        "xsi": names.XSI,
        "fn": names.FN,
        "local": names.LOCAL,
        "math": names.MATH,
        "map": names.MAP,
        "array": names.ARRAY,
        "err": names.ERR,
    },
    catalogs=("w3c",),
)

DIALECTS: Mapping[str, Dialect] = {"w3c": W3C}
