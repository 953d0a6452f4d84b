"""The functions by which code reaches a variable or a function without a reference to it."""

from xqtype.core.declarations import LoweredUnit, Reference
from xqtype.types.names import FN, QName

_BASEX = "http://basex.org/modules/inspect"
_EXIST = "http://exist-db.org/xquery/util"
_MARKLOGIC = "http://marklogic.com/xdmp"

_EVALUATE_IN_PLACE = frozenset(
    [QName(_MARKLOGIC, local) for local in ("value", "unpath", "with-namespaces")]
    + [QName(_EXIST, local) for local in ("eval", "eval-inline", "eval-with-context")]
)
REACH_VARIABLES = _EVALUATE_IN_PLACE | {QName(_MARKLOGIC, "set")}
REACH_FUNCTIONS = _EVALUATE_IN_PLACE | {
    QName(FN, "function-lookup"),
    QName(_BASEX, "functions"),
    QName(_EXIST, "function"),
    QName(_EXIST, "list-functions"),
    QName(_MARKLOGIC, "function"),
    QName(_MARKLOGIC, "functions"),
}


def first_use(lowered: LoweredUnit, names: frozenset[QName]) -> Reference | None:
    return next((each for each in lowered.references if each.symbol[0] in names), None)
