"""Expanded names, tests on them, and the namespaces that XQuery fixes."""

from typing import NamedTuple

XS = "http://www.w3.org/2001/XMLSchema"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
XML = "http://www.w3.org/XML/1998/namespace"
XMLNS = "http://www.w3.org/2000/xmlns/"
FN = "http://www.w3.org/2005/xpath-functions"
MATH = f"{FN}/math"
MAP = f"{FN}/map"
ARRAY = f"{FN}/array"
ERR = "http://www.w3.org/2005/xqt-errors"
LOCAL = "http://www.w3.org/2005/xquery-local-functions"
XQUERY = "http://www.w3.org/2012/xquery"
OUTPUT = "http://www.w3.org/2010/xslt-xquery-serialization"


class QName(NamedTuple):
    """An expanded name. The empty string is no namespace."""

    uri: str
    local: str

    def __str__(self) -> str:
        return f"Q{{{self.uri}}}{self.local}" if self.uri else self.local

    @property
    def test(self) -> "NameTest":
        return NameTest(self.uri, self.local)


class NameTest(NamedTuple):
    """A set of names. None in either part is a wildcard."""

    uri: str | None
    local: str | None

    @property
    def name(self) -> QName | None:
        """The only name in the set, if there is only one."""
        if self.uri is None or self.local is None:
            return None
        return QName(self.uri, self.local)

    def covers(self, other: "NameTest") -> bool:
        return self.uri in (None, other.uri) and self.local in (None, other.local)

    def meet(self, other: "NameTest") -> "NameTest | None":
        """The names in both sets, or None if there are none."""
        both = NameTest(
            other.uri if self.uri is None else self.uri,
            other.local if self.local is None else self.local,
        )
        return both if other.covers(both) else None


ANY_NAME = NameTest(None, None)
