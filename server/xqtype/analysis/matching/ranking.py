"""Items as rows of ranks, and sequence types as ranges of those ranks."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from xqtype.schema.grammar import Grammar
from xqtype.types import common, xs
from xqtype.types.declarations import Declaration
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.model import NONE, Atomic, Choice, Content, Item, Kind, Node, Repeat, Type
from xqtype.types.names import QName
from xqtype.types.printing import show
from xqtype.types.ranks import Ranking
from xqtype.types.regex import items, repeat, union_of

Sort = Item | Kind
"""What sort of item something is, leaving aside its name and annotation."""

_SORTS: Ranking[Sort] = Ranking(
    {
        common.ITEM: None,
        common.ANY_ATOMIC: common.ITEM,
        common.ANY_FUNCTION: common.ITEM,
        common.ANY_MAP: common.ANY_FUNCTION,
        common.ANY_ARRAY: common.ANY_FUNCTION,
        **{kind: common.ITEM if kind is Kind.NODE else Kind.NODE for kind in Kind},
    }
)


class UnsupportedTypeError(Exception):
    pass


class Row(NamedTuple):
    """One item. A document has the name and type of its element."""

    sort: int
    name: int
    type: int
    nilled: int


Box = dict[str, tuple[int, int]]
"""An item test: the range that each of some columns must lie in."""


class SequenceTest(NamedTuple):
    """Between `least` and `most` items, each in one of the boxes."""

    boxes: list[Box]
    least: int
    most: int

    def accepts(self, rows: Sequence[Row]) -> bool:
        return self.least <= len(rows) <= self.most and all(
            any(_holds(box, row) for box in self.boxes) for row in rows
        )


Case = list[SequenceTest]
"""The alternatives of one `case`."""


class Ranks:
    """The numbering of one schema's types, the built-in ones among them."""

    def __init__(self, grammar: Grammar) -> None:
        types = (*xs.BY_NAME.values(), *grammar.numbered_types)
        self.types: Ranking[Hashable] = Ranking(
            {each.key: each.base and each.base.key for each in types}
        )
        self._names: dict[QName | None, int] = {}

    def row(
        self,
        sort: Sort,
        name: QName | None = None,
        annotation: SchemaType = xs.ANY_TYPE,
        nilled: bool = False,
    ) -> Row:
        preorder = self.types.ranks[annotation.key].preorder
        return Row(_SORTS.ranks[sort].preorder, self._name(name), preorder, int(nilled))

    def case(self, type_: Type) -> Case:
        members = items(type_)
        if type_ is NONE or type_ is repeat(union_of(members), type_.low, type_.high):
            boxes = [box for member in members for box in self._boxes(member)]
            return [SequenceTest(boxes, type_.low, type_.high)]
        match type_:
            case Choice(options):
                return [test for option in options for test in self.case(option)]
            case Repeat(body, 0, 1):
                return [SequenceTest([], 0, 0), *self.case(body)]
        raise UnsupportedTypeError(f"{show(type_)} is not a sequence type")

    def _name(self, name: QName | None) -> int:
        return self._names.setdefault(name, len(self._names))

    def _boxes(self, item: Item) -> list[Box]:
        match item:
            case Atomic(type_):
                return [{**_sort(common.ANY_ATOMIC), "type": each} for each in self._ranges(type_)]
            case Node(kind=Kind.DOCUMENT, content=Content(_, children)):
                roots = [each for each in items(children) if each not in items(common.MISC)]
                return [box | _sort(Kind.DOCUMENT) for each in roots for box in self._boxes(each)]
            case Node(content=None | Declaration()):
                box = _sort(item.kind)
                if item.name.name:
                    box["name"] = (self._name(item.name.name),) * 2
                if not item.nillable:
                    box["nilled"] = (0, 0)
                return [{**box, "type": each} for each in self._ranges(item.annotation)]
        if item not in _SORTS.ranks:
            raise UnsupportedTypeError(f"ranks cannot decide {show(item)}")
        return [_sort(item)]

    def _ranges(self, type_: SchemaType) -> Iterator[tuple[int, int]]:
        """A union is no subtree of the hierarchy: each member adds a range."""
        preorder, size = self.types.ranks[type_.key]
        yield preorder, preorder + size
        for member in type_.members if type_.variety is Variety.UNION else ():
            yield from self._ranges(member)


def _sort(sort: Sort) -> Box:
    preorder, size = _SORTS.ranks[sort]
    return {"sort": (preorder, preorder + size)}


def _holds(box: Box, row: Row) -> bool:
    return all(low <= getattr(row, column) <= high for column, (low, high) in box.items())
