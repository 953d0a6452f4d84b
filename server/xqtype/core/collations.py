"""Tells the collations that some processor may know from those that none does."""

from urllib.parse import urljoin

from xqtype.types.names import FN

_STANDARD = f"{FN}/collation/"
_STANDARD_NAMES = ("codepoint", "html-ascii-case-insensitive")


def unknown_collation(uri: str, base_uri: str | None) -> str | None:
    """What is wrong with a collation URI, if anything.

    Processors add collations of their own. Their URIs all say `collation`, or are a bare query
    such as `?lang=de`, so those are taken on trust.
    """
    try:
        absolute = urljoin(base_uri or "", uri)
    except ValueError:
        absolute = uri
    if absolute.startswith(_STANDARD):
        known = absolute.removeprefix(_STANDARD) in _STANDARD_NAMES
    else:
        known = "collation" in absolute.lower() or uri.startswith("?")
    return None if known else f"There is no collation `{uri}`. The default is {_STANDARD}codepoint."
