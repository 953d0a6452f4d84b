"""Options maps. Each function gives a type to the entries that it knows."""

from collections.abc import Mapping

from xqtype.infer.call_site import CallSite
from xqtype.types import xs
from xqtype.types.common import ANY_MAP, BOOLEAN, ITEM, QNAME, STRING, atomic
from xqtype.types.model import Function, Map, Type
from xqtype.types.names import FN, MAP, QName
from xqtype.types.regex import choice, items, opt, star

_READING_JSON = {
    "liberal": BOOLEAN,
    "duplicates": STRING,
    "escape": BOOLEAN,
    "fallback": Function((STRING,), STRING),
}
_SERIALIZATION_FLAGS = (
    "allow-duplicate-names",
    "byte-order-mark",
    "escape-uri-attributes",
    "include-content-type",
    "indent",
    "omit-xml-declaration",
    "standalone",
    "undeclare-prefixes",
)
_SERIALIZATION_TEXTS = (
    "doctype-public",
    "doctype-system",
    "encoding",
    "item-separator",
    "media-type",
    "normalization-form",
    "version",
)
_SERIALIZATION = {
    **dict.fromkeys(_SERIALIZATION_FLAGS, opt(BOOLEAN)),
    **dict.fromkeys(_SERIALIZATION_TEXTS, opt(STRING)),
    **dict.fromkeys(("method", "json-node-output-method"), opt(choice(STRING, QNAME))),
    **dict.fromkeys(("cdata-section-elements", "suppress-indentation"), star(QNAME)),
    "html-version": opt(atomic(xs.DECIMAL)),
    "use-character-maps": opt(Map(STRING, STRING, None)),
}

TAKING_OPTIONS: dict[QName, Mapping[str, Type]] = {
    QName(FN, "parse-json"): _READING_JSON,
    QName(FN, "json-doc"): _READING_JSON,
    QName(FN, "json-to-xml"): {**_READING_JSON, "validate": BOOLEAN},
    QName(FN, "xml-to-json"): {"indent": BOOLEAN},
    QName(FN, "serialize"): _SERIALIZATION,
    QName(FN, "load-xquery-module"): {
        "xquery-version": atomic(xs.DECIMAL),
        "location-hints": star(STRING),
        "context-item": opt(ITEM),
        "variables": ANY_MAP,
        "vendor-options": ANY_MAP,
    },
    QName(MAP, "merge"): {"duplicates": STRING},
}


def check_options(site: CallSite) -> None:
    """Vendors accept more forms, such as "yes" for true, so this holds for the standard only."""
    known = TAKING_OPTIONS[site.signature.name]
    if site.arity != 2 or site.walk.context.dialect != "w3c":
        return
    match items(site[1]):
        case (Map(entries=tuple(entries)),):
            for key, value in entries:
                if required := known.get(str(key)):
                    wanted = site.requirement(f"the option `{key}`", required)
                    site.walk.converted(site.written(1), value, wanted, required)
