"""The prefixes that authors commonly give to well-known namespaces, for fixes to declare."""

from xqtype.types.names import OUTPUT

USUAL_NAMESPACES = {
    "atom": "http://www.w3.org/2005/Atom",
    "db": "http://docbook.org/ns/docbook",
    "html": "http://www.w3.org/1999/xhtml",
    "xhtml": "http://www.w3.org/1999/xhtml",
    "output": OUTPUT,
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "svg": "http://www.w3.org/2000/svg",
    "tei": "http://www.tei-c.org/ns/1.0",
    "xlink": "http://www.w3.org/1999/xlink",
    "xsl": "http://www.w3.org/1999/XSL/Transform",
}


def usual_prefix(uri: str) -> str:
    return next((prefix for prefix, usual in USUAL_NAMESPACES.items() if usual == uri), "ns")
