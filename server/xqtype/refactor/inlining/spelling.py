"""How steps, tests and constants are written at a place."""

from collections.abc import Iterable
from dataclasses import dataclass

from xqtype.core.context import StaticContext
from xqtype.refactor.action import RefusalError
from xqtype.refactor.inlining.steps import Chain, Route, Union, links
from xqtype.refactor.inlining.terms import Constant, Test
from xqtype.refactor.lexical import Setting
from xqtype.types.model import Kind, Node
from xqtype.types.names import FN, QName
from xqtype.types.printing import show_name

_TESTS_IN_A_LINE = 3


@dataclass(frozen=True, slots=True)
class Spelling:
    context: StaticContext
    setting: Setting

    @property
    def is_old(self) -> bool:
        """XQuery 1.0 has no `Q{uri}local`, no `case A | B` and no annotations."""
        return self.context.version in ("1.0", "1.0-ml")

    def constant(self, term: Constant) -> str:
        if isinstance(term.value, bool) and self.context.default_function_namespace != FN:
            return self._name(QName(FN, str(term.value).lower())) + "()"
        return term.text

    def route(self, route: Route) -> str:
        return "/".join(map(self._link, links(route))) or "."

    def cases(self, tests: Iterable[Test]) -> list[str]:
        """The openings of the `case` clauses for tests that share a result."""
        written = [each if isinstance(each, str) else self._test(each) for each in tests]
        if self.is_old:
            return [f"case {each}" for each in written]
        starts = range(0, len(written), _TESTS_IN_A_LINE)
        return ["case " + "\n| ".join(" | ".join(written[at:][:_TESTS_IN_A_LINE]) for at in starts)]

    def _link(self, route: Route) -> str:
        if isinstance(route, Union):
            return f"({' | '.join(map(self.route, route.routes))})"
        if isinstance(route, Chain):
            return self.route(route)
        if route.kind is not Kind.ELEMENT:
            return f"{route.kind.value}()"
        return self._name(route.name.name, is_element=True) if route.name.name else "*"

    def _test(self, test: object) -> str:
        if not isinstance(test, Node):
            return "empty-sequence()"
        name = test.name.name
        return f"{test.kind.value}({self._name(name, test.kind is Kind.ELEMENT) if name else ''})"

    def _name(self, name: QName, is_element: bool = False) -> str:
        written = show_name(name, self.setting.prefixes, is_element)
        if self.is_old and written.startswith("Q{"):
            raise RefusalError(f"XQuery 1.0 needs a prefix for the namespace of `{written}`.")
        return written
