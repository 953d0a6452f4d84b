"""Fills the tables of a form. Equal rows are stored once."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Generic, TypeVar

from xqtype.schema.errors import SchemaError
from xqtype.schema.form import (
    AttributeRule,
    ContentRule,
    ElementRule,
    Filler,
    Form,
    NoteRow,
    Op,
    TypeRule,
    WarningRow,
)
from xqtype.schema.structure import Structure
from xqtype.types.model import UNBOUNDED

Row = TypeVar("Row", bound=Hashable)


class Table(Generic[Row]):
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._indexes: dict[Row, int] = {}

    def add(self, row: Row) -> int:
        index = self._indexes.setdefault(row, len(self.rows))
        if index == len(self.rows):
            self.rows.append(row)
        return index


class FormWriter:
    """Element and type rules refer to each other, so their readers number them beforehand."""

    def __init__(self) -> None:
        self.elements: list[ElementRule] = []
        self.types: list[TypeRule] = []
        self.attributes: Table[AttributeRule] = Table()
        self.contents: Table[ContentRule] = Table()
        self.particles: Table[tuple[int, ...]] = Table()
        self.notes: Table[NoteRow] = Table()
        self.no_note = self.notes.add(NoteRow())
        self.empty = self.particle(Op.SEQUENCE)
        self.nothing = self.particle(Op.CHOICE)
        self.text = self.particle(Op.TEXT)

    def finish(self, language: str, roots: Sequence[int], warnings: Iterable[SchemaError]) -> Form:
        """The form. Where the schema names no roots, they follow from its structure."""
        form = Form(
            language,
            roots,
            self.elements,
            self.attributes.rows,
            self.contents.rows,
            self.types,
            self.particles.rows,
            self.notes.rows,
            [
                WarningRow(each.message, str(each.file) if each.file else None, each.line)
                for each in warnings
            ],
        )
        return form if roots else form._replace(roots=Structure(form).default_roots())

    def note(self, documentation: str, file: Path | None, line: int, values: str = "") -> int:
        text = " ".join(documentation.split())
        return self.notes.add(NoteRow(text, str(file) if file else None, line, values))

    def particle(self, op: Op, *operands: int) -> int:
        return self.particles.add((op, *operands))

    def sequence(self, parts: Iterable[int]) -> int:
        return self._group(Op.SEQUENCE, [part for part in parts if part != self.empty])

    def choice(self, options: Iterable[int]) -> int:
        distinct = dict.fromkeys(options)
        return self._group(Op.CHOICE, [option for option in distinct if option != self.nothing])

    def interleave(self, parts: Iterable[int]) -> int:
        kept = [part for part in parts if part != self.empty]
        return self._group(Op.INTERLEAVE, kept) if kept else self.empty

    def _group(self, op: Op, parts: list[int]) -> int:
        if self.nothing in parts:
            return self.nothing
        return parts[0] if len(parts) == 1 else self.particle(op, *parts)

    def repeat(self, body: int, least: int = 0, most: int = UNBOUNDED) -> int:
        if most == 0 or body == self.empty or (body == self.nothing and least == 0):
            return self.empty
        if least == most == 1 or body == self.nothing:
            return body
        return self.particle(Op.REPEAT, body, least, most)

    def attribute_list(self, required: Mapping[AttributeRule, bool]) -> int:
        """Each attribute once, required or not. A wildcard may match many."""
        return self.sequence(
            self.repeat(
                self.particle(Op.ATTRIBUTE, self.attributes.add(rule)),
                int(is_required),
                UNBOUNDED if None in (rule.uri, rule.local) else 1,
            )
            for rule, is_required in required.items()
        )

    def any_content(self, value: int | None = None) -> int:
        attributes = self.attribute_list({AttributeRule(None, None, self.no_note): False})
        model = self.interleave([self.repeat(self.particle(Op.ANY_ELEMENT)), self.text])
        return self.contents.add(ContentRule(attributes, model, Filler.MARKUP, value))
