"""The built-in schema types."""

from xqtype.types.hierarchy import SchemaType, Variety, rank_types
from xqtype.types.names import XS, QName

BY_NAME: dict[QName, SchemaType] = {}


def _define(
    local: str, base: SchemaType | None, variety: Variety = Variety.ATOMIC, *members: SchemaType
) -> SchemaType:
    name = QName(XS, local)
    BY_NAME[name] = SchemaType(name, base, variety, members)
    return BY_NAME[name]


def _restrict(base: SchemaType, *chain: str) -> SchemaType:
    """Define each type of a chain from the one before, and return the last."""
    for local in chain:
        base = _define(local, base)
    return base


ANY_TYPE = _define("anyType", None, Variety.COMPLEX)
UNTYPED = _define("untyped", ANY_TYPE, Variety.COMPLEX)
ANY_SIMPLE = _define("anySimpleType", ANY_TYPE, Variety.LIST)
ANY_ATOMIC = _define("anyAtomicType", ANY_SIMPLE)

UNTYPED_ATOMIC = _restrict(ANY_ATOMIC, "untypedAtomic")
STRING = _restrict(ANY_ATOMIC, "string")
TOKEN = _restrict(STRING, "normalizedString", "token")
LANGUAGE = _restrict(TOKEN, "language")
NMTOKEN = _restrict(TOKEN, "NMTOKEN")
NCNAME = _restrict(TOKEN, "Name", "NCName")
ID = _restrict(NCNAME, "ID")
IDREF = _restrict(NCNAME, "IDREF")
ENTITY = _restrict(NCNAME, "ENTITY")

BOOLEAN = _restrict(ANY_ATOMIC, "boolean")
DOUBLE = _restrict(ANY_ATOMIC, "double")
FLOAT = _restrict(ANY_ATOMIC, "float")
DECIMAL = _restrict(ANY_ATOMIC, "decimal")
INTEGER = _restrict(DECIMAL, "integer")
_restrict(INTEGER, "nonPositiveInteger", "negativeInteger")
_restrict(INTEGER, "long", "int", "short", "byte")
NON_NEGATIVE_INTEGER = _restrict(INTEGER, "nonNegativeInteger")
_restrict(NON_NEGATIVE_INTEGER, "positiveInteger")
_restrict(NON_NEGATIVE_INTEGER, "unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte")

DURATION = _restrict(ANY_ATOMIC, "duration")
YEAR_MONTH_DURATION = _restrict(DURATION, "yearMonthDuration")
DAY_TIME_DURATION = _restrict(DURATION, "dayTimeDuration")
DATE_TIME = _restrict(ANY_ATOMIC, "dateTime")
DATE_TIME_STAMP = _restrict(DATE_TIME, "dateTimeStamp")
DATE = _restrict(ANY_ATOMIC, "date")
TIME = _restrict(ANY_ATOMIC, "time")
GREGORIAN = tuple(
    _restrict(ANY_ATOMIC, local) for local in ("gYearMonth", "gYear", "gMonthDay", "gDay", "gMonth")
)

HEX_BINARY = _restrict(ANY_ATOMIC, "hexBinary")
BASE64_BINARY = _restrict(ANY_ATOMIC, "base64Binary")
ANY_URI = _restrict(ANY_ATOMIC, "anyURI")
QNAME = _restrict(ANY_ATOMIC, "QName")
NOTATION = _restrict(ANY_ATOMIC, "NOTATION")

NUMERIC = _define("numeric", ANY_SIMPLE, Variety.UNION, DOUBLE, FLOAT, DECIMAL)
ERROR = _define("error", ANY_SIMPLE, Variety.UNION)
_define("NMTOKENS", ANY_SIMPLE, Variety.LIST, NMTOKEN)
_define("IDREFS", ANY_SIMPLE, Variety.LIST, IDREF)
_define("ENTITIES", ANY_SIMPLE, Variety.LIST, ENTITY)

rank_types(BY_NAME.values())

PRIMITIVES = tuple(each for each in BY_NAME.values() if each.base is ANY_ATOMIC)
"""The types directly under xs:anyAtomicType, xs:untypedAtomic among them."""


def primitive(type_: SchemaType) -> SchemaType:
    """The primitive type that an atomic type restricts. xs:anyAtomicType is its own."""
    return next((each for each in type_.lineage() if each.base is ANY_ATOMIC), ANY_ATOMIC)
