"""Names and declares the functions that stand in for recursion (Build_Surrogate_Fn)."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from xqtype.refactor.action import RefusalError
from xqtype.refactor.inlining.instances import Instance
from xqtype.refactor.inlining.liveness import is_all_live
from xqtype.refactor.inlining.printer import Printer
from xqtype.refactor.inlining.terms import DATA_NEWLINE, Term
from xqtype.refactor.precedence import Precedence
from xqtype.refactor.source import Source
from xqtype.refactor.written_types import written_type
from xqtype.syntax.unit import Unit
from xqtype.types.axes.reach import nodes_in
from xqtype.types.declarations import origin_of
from xqtype.types.model import Kind, Type
from xqtype.types.names import LOCAL, QName
from xqtype.types.regex import choice
from xqtype.types.simplifying import sequence_type
from xqtype.types.subtyping import is_subtype

_HEADING = re.compile(r"\(: Specialised from .* for .*, as .* describes? (it|them)\. :\)\s*\Z")
_MOST_NAMES = 6


def is_surrogate(unit: Unit) -> bool:
    return _HEADING.search(unit.text[: unit.tree.start]) is not None


@dataclass(frozen=True, slots=True)
class Surrogates:
    source: Source
    bodies: Mapping[Instance, Term]
    members: Mapping[Instance, list[Instance]]
    basis: str
    """What the types come from."""

    def declared(self, printer: Printer) -> tuple[dict[Instance, str], list[str]]:
        """Their names, and the declarations that the module does not have yet."""
        if not self.bodies:
            return {}, []
        prefix, uri = self._namespace()
        numbers = dict.fromkeys(self.bodies, 1)
        while True:
            local = {each: self._name(each, number) for each, number in numbers.items()}
            names = {each: f"{prefix}:{name}" for each, name in local.items()}
            texts = {
                each: self._declaration(each, replace(printer, functions=names)) for each in local
            }
            present = {each: self._present(QName(uri, local[each]), each) for each in local}
            first = {name: each for each, name in reversed(local.items())}
            clashing = [
                each
                for each, name in local.items()
                if first[name] is not each or present[each] not in (None, texts[each])
            ]
            if not clashing:
                return names, [text for each, text in texts.items() if present[each] is None]
            numbers.update({each: numbers[each] + 1 for each in clashing})

    def _namespace(self) -> tuple[str, str]:
        context = self.source.context
        uri = context.target_namespace or LOCAL
        for prefix, bound in context.namespaces.items():
            if bound == uri:
                return prefix, uri
        raise RefusalError("The module has no prefix under which to declare a function.")

    def _present(self, name: QName, instance: Instance) -> str | None:
        """The text of the function that has this name already."""
        symbol = name, len(instance.blueprint.parameters)
        owner = self.source.owner(symbol)
        unit = owner and owner.declaring_unit(symbol)
        return unit.text.strip().replace("\r\n", "\n") if unit else None

    def _name(self, instance: Instance, number: int) -> str:
        first, *others = self._labels(instance)
        label = f"{first}-etc" if len(others) > 1 else "-or-".join([first, *others])
        label = "any" if len(others) >= _MOST_NAMES else label
        return f"{instance.blueprint.stem}-{label}" + (f"-{number}" if number > 1 else "")

    def _argument(self, instance: Instance) -> Type:
        return choice(*[each.argument for each in self.members[instance]])

    def _labels(self, instance: Instance) -> list[str]:
        nodes = nodes_in(self._argument(instance))
        nodes = [each for each in nodes if each.kind is Kind.ELEMENT] or nodes
        labels = (each.name.local or each.kind.value.removesuffix("-node") for each in nodes)
        return list(dict.fromkeys(labels)) or ["nothing"]

    def _declaration(self, instance: Instance, printer: Printer) -> str:
        blueprint = instance.blueprint
        printer = replace(printer, said=set())
        parameters = []
        for at, parameter in enumerate(blueprint.parameters):
            printer = printer.binding(parameter.var)
            written = self._narrowed(instance, printer) if at == blueprint.index else None
            parameters.append(printer.names[parameter.var] + _as(written or parameter.written))
        is_private = self.source.context.target_namespace and not printer.spelling.is_old
        head = f"declare {'%private ' if is_private else ''}function {printer.functions[instance]}"
        signature = f"({', '.join(parameters)}){_as(self._returns(instance, printer))}"
        body = printer.indented(printer.fit(self.bodies[instance], Precedence.SEQUENCE))
        text = f"{self._heading(instance)}\n{head}{signature} {{\n{body}\n}};"
        return text.replace(DATA_NEWLINE, "\n")

    def _heading(self, instance: Instance) -> str:
        labels = self._labels(instance)
        shown = f"{len(labels)} elements" if labels[_MOST_NAMES:] else ", ".join(labels)
        source = f"{instance.blueprint.purpose} for {shown}, as {self.basis} describes"
        words = source.replace("(:", "( :").replace(":)", ": )")
        return f"(: Specialised from {words} {'them' if labels[1:] else 'it'}. :)"

    def _narrowed(self, instance: Instance, printer: Printer) -> str | None:
        """The argument's type, unless that would let through what the author's does not."""
        found = self._argument(instance)
        declared = instance.blueprint.parameters[instance.blueprint.index].declared
        if declared and not is_subtype(sequence_type(found), declared):
            return None
        return written_type(found, self.source.context, printer.spelling.setting)

    def _returns(self, instance: Instance, printer: Printer) -> str | None:
        if instance.converts:
            return instance.blueprint.returns
        node = instance.blueprint.parameters[instance.blueprint.index].var
        has_fillers = all(map(origin_of, nodes_in(self._argument(instance))))
        if is_all_live(self.bodies[instance], frozenset([node]), has_fillers):
            found = choice(*[each.result() for each in self.members[instance]])
        else:
            found = instance.general()
        return written_type(found, self.source.context, printer.spelling.setting)


def _as(type_: str | None) -> str:
    return f" as {type_}" if type_ else ""
