"""What a processor knows before it has read a line of the query, and where it bends the rules."""

from collections.abc import Mapping
from dataclasses import dataclass

from xqtype.types import names


@dataclass(frozen=True, slots=True)
class Dialect:
    title: str
    versions: tuple[str, ...]
    """What a version declaration may ask for."""
    namespaces: Mapping[str, str]
    """The predeclared prefixes."""
    catalogs: tuple[str, ...]
    """The files in `catalog/` that list its functions, without their suffix."""
    own_namespaces: tuple[str, ...] = ()
    """How the namespaces of the modules that come with it begin."""
    own_locations: tuple[str, ...] = ()
    """How the locations of those modules begin."""


def _under(base: str, prefixes: str) -> dict[str, str]:
    return {prefix: base + prefix for prefix in prefixes.split()}


_EXPATH = "http://expath.org/ns/"
_EXQUERY = "http://exquery.org/ns/"
_BASEX = "http://basex.org/modules/"
_EXIST = "http://exist-db.org/xquery/"
_XDMP = "http://marklogic.com/xdmp/"

MARKLOGIC_ERROR = f"{_XDMP}error"
LEGACY_VERSION = "0.9-ml"
"""MarkLogic's form of a 2003 draft. Its prolog is not in the grammar."""

_EXTENSIONS = (_EXPATH, _EXQUERY, "java:")

W3C = Dialect(
    title="standard",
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

BASEX = Dialect(
    title="BaseX",
    versions=(*W3C.versions, "4.0"),
    namespaces={
        **W3C.namespaces,
        **_under(_BASEX, "admin archive cache client convert csv db fetch ft hash hof html index"),
        **_under(_BASEX, "input inspect java job jobs json lazy out perm proc prof random repo"),
        **_under(_BASEX, "session sessions sql store string strings unit update user util"),
        **_under(_BASEX, "validate web webdav ws xquery xslt"),
        **_under(_EXPATH, "crypto file geo pkg zip"),
        "basex": "http://basex.org",
        "bin": f"{_EXPATH}binary",
        "experr": f"{_EXPATH}error",
        "http": f"{_EXPATH}http-client",
        "output": names.OUTPUT,
        "request": f"{_EXQUERY}request",
        "rest": f"{_EXQUERY}restxq",
        "xq": names.XQUERY,
    },
    catalogs=("w3c", "basex"),
    own_namespaces=(_BASEX, *_EXTENSIONS),
)

EXIST = Dialect(
    title="eXist-db",
    versions=W3C.versions,
    namespaces={
        **W3C.namespaces,
        **_under(_EXIST, "backups cache compression console contentextraction counter cqlparser"),
        **_under(_EXIST, "datetime file httpclient image jndi kwic mail ngram process range repo"),
        **_under(_EXIST, "request response scheduler session sort sql system transform util"),
        **_under(_EXIST, "validation xmldb xmldiff xslfo"),
        "dbgr": "http://exist-db.org/debugger",
        "exerr": "http://www.exist-db.org/xqt-errors/",
        "exist": "http://exist.sourceforge.net/NS/exist",
        "exrest": f"{_EXQUERY}restxq/exist",
        "ft": f"{_EXIST}lucene",
        "hc": f"{_EXPATH}http-client",
        "http": f"{_EXPATH}http-client",
        "inspect": f"{_EXIST}inspection",
        "java": "http://exist.sourceforge.net/NS/exist/java-binding",
        "json": "http://www.json.org",
        "plogin": f"{_EXIST}persistentlogin",
        "req": f"{_EXQUERY}request",
        "rest": f"{_EXQUERY}restxq",
        "simpleql": f"{_EXIST}simple-ql",
        "sm": f"{_EXIST}securitymanager",
        "xdt": "http://www.w3.org/2003/05/xpath-datatypes",
        "xqdm": f"{_EXIST}xqdoc",
        "zip": f"{_EXPATH}zip",
    },
    catalogs=("w3c", "exist"),
    own_namespaces=(_EXIST, *_EXTENSIONS),
    own_locations=("java:", "resource:"),
)

MARKLOGIC = Dialect(
    title="MarkLogic",
    versions=(*W3C.versions, "1.0-ml", "3.0-ml", LEGACY_VERSION),
    namespaces={
        **W3C.namespaces,
        **_under(_XDMP, "json lock map math spell sql tde temporal vec"),
        "cntk": "http://marklogic.com/cntk",
        "cts": "http://marklogic.com/cts",
        "dav": "DAV:",
        "dbg": f"{_XDMP}debug",
        "dir": f"{_XDMP}directory",
        "error": MARKLOGIC_ERROR,
        "geo": "http://marklogic.com/geospatial",
        "ort": "http://marklogic.com/onnxruntime",
        "prof": f"{_XDMP}profile",
        "prop": f"{_XDMP}property",
        "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        "sc": f"{_XDMP}schema-components",
        "sec": f"{_XDMP}security",
        "sem": "http://marklogic.com/semantics",
        "xdmp": "http://marklogic.com/xdmp",
        "xqe": "http://marklogic.com/xqe",
        "xqterr": names.ERR,
    },
    catalogs=("w3c", "marklogic"),
    own_namespaces=("http://marklogic.com/xdmp",),
    own_locations=("/MarkLogic/", "MarkLogic/"),
)

DIALECTS: Mapping[str, Dialect] = {
    "w3c": W3C,
    "basex": BASEX,
    "exist": EXIST,
    "marklogic": MARKLOGIC,
}

STANDARD_NAMESPACES = frozenset(W3C.namespaces.values())

EXTENSION_NAMESPACES = (*_EXTENSIONS, "http://saxon.sf.net/")
"""How the namespaces begin in which even a standard processor has functions of its own."""
