"""Works out what kind of word belongs at the cursor, and gathers the completions for it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from xqtype.ide.completion import comments, keywords, spelling, symbols, values
from xqtype.ide.completion.fitting import suitable_first
from xqtype.ide.completion.items import Completion, CompletionKind, Completions, Group, pick
from xqtype.ide.completion.steps import Steps
from xqtype.ide.completion.surroundings import surroundings
from xqtype.ide.completion.vocabulary import Vocabularies
from xqtype.ide.cursor import Cursor
from xqtype.ide.index import Index
from xqtype.ide.unfinished import Unfinished
from xqtype.syntax.tree import Node, Span
from xqtype.types.axis import Axis
from xqtype.types.model import Kind
from xqtype.types.names import ARRAY, LOCAL, MAP, MATH, XS
from xqtype.workspace.module import Module

_WORDS = ("NCNAME", "QNAME", "LOCAL_WILDCARD")
_OF_FUNCTIONS_ALONE = (LOCAL, XS, MAP, ARRAY, MATH)
"""No node has a name in these namespaces, so there is nothing to infer."""
_AXES = {axis.value: axis for axis in Axis}


class Completer:
    def __init__(self, index: Index | None = None) -> None:
        """Without an index it offers nothing that needs an import."""
        self._index = index
        self._vocabularies = Vocabularies()

    def complete(self, module: Module, offset: int, is_unasked: bool = False) -> Completions:
        """`is_unasked` is for a `<`, `?` or `:` that was just typed, and may be a mere operator."""
        if (in_comment := comments.complete(Cursor.after(module, offset))) is not None:
            return in_comment
        code = Unfinished.at(module, offset)
        if code is None:
            return Completions(Span(offset, offset))
        return _Request(code, self._vocabularies, self._index, is_unasked).complete()


class _Request:
    def __init__(
        self, code: Unfinished, vocabularies: Vocabularies, index: Index | None, is_unasked: bool
    ) -> None:
        self._code = code
        self._vocabulary = partial(vocabularies.of, code.module)
        self._index = index
        self._is_unasked = is_unasked
        self._start = code.word.start
        self._typed = code.word.text
        self._is_partial = False
        self._imports: Iterable[Group] = ()

    def complete(self) -> Completions:
        groups = list(self._groups())
        span = self._code.cursor.placed(Span(self._start, self._code.word.end))
        found = pick(chain(groups, self._imports), self._typed, span, self._is_partial)
        is_behind = self._imports and self._index and not self._index.is_complete
        return replace(found, is_incomplete=True) if is_behind else found

    def _groups(self) -> Iterator[Group]:
        code, module = self._code, self._code.module
        if code.word.kind == "TAG_NAME":
            yield from self._end_tag()
        if code.word.kind not in _WORDS:
            return
        match [each.kind for each in reversed(code.path_to_word("NCNAME")[:-1])]:
            case ["var_ref", *_] | ["variable", "grouping_spec", *_]:
                yield from self._variables()
            case ["lookup_expr" | "unary_lookup", *_]:
                yield values.keys(code)
            case ["name_test", "axis_step", *_] if code.kind_before() in ("/", "//", "@", "::"):
                yield from self._steps()
            case ["annotation", *_]:
                yield keywords.annotations(code)
                yield spelling.prefixes(module.context)
            case _ if self._is_unasked and not self._typed:
                pass
            case ["name_test", "axis_step", *_]:
                yield from self._expression()
            case ["arrow_expr" | "mapping_arrow_expr", *_]:
                yield from self._functions()
            case ["atomic_type" | "single_type" | "type_name" as role, *_]:
                yield from (symbols.declared_types(module), keywords.kind_tests(code))
                yield symbols.types(module, admits_complex=role == "type_name")
            case ["name_test", "element_test", *_] | ["schema_element_test", *_]:
                yield Steps(code, None).in_schema(Kind.ELEMENT)
            case ["name_test", "attribute_test", *_] | ["schema_attribute_test", *_]:
                yield Steps(code, None).in_schema(Kind.ATTRIBUTE)
            case ["function_decl" | "option_decl" | "name_test", *_]:
                yield spelling.prefixes(module.context)
            case _:
                yield keywords.keywords(code)

    def _expression(self) -> Iterator[Group]:
        code = self._code
        if not code.history and code.module.header.target_namespace is not None:
            yield keywords.declarations(code)  # A library has no query body.
            return
        prefix, colon, _ = self._typed.partition(":")
        if colon and code.module.context.namespaces.get(prefix) in _OF_FUNCTIONS_ALONE:
            yield from self._functions()
            return
        around = surroundings(code)
        yield values.local_variables(code.module, around.variables)
        if around.focus and code.history:
            steps = Steps(code, around.focus, guesses=False)
            yield from (steps.along(Axis.CHILD), steps.along(Axis.ATTRIBUTE, "@"))
        yield values.global_variables(code, self._vocabulary(), around.variables)
        yield keywords.keywords(code)
        yield from self._functions()
        yield from (keywords.kind_tests(code), keywords.axes(code))

    def _functions(self) -> Iterator[Group]:
        yield symbols.functions(self._code, self._vocabulary())
        yield spelling.prefixes(self._code.module.context)
        self._offer_imports(of_variables=False)

    def _offer_imports(self, of_variables: bool) -> None:
        """They come last, so the libraries are searched only while the list has room."""
        if self._index and self._code.word.text:
            self._imports = symbols.importable(self._code, self._index, of_variables)
        self._is_partial |= self._index is not None and not self._code.word.text

    def _variables(self) -> Iterator[Group]:
        code = self._code
        self._start = code.history[-1].token.start
        self._typed = f"${self._typed}"
        # No expression can stand after `group by` or `=>`. The same variables are in scope earlier.
        for back, (stack, _) in enumerate(reversed(code.history), 1):
            if code.accepts(["MISSING"], stack) or code.accepts(["where", "MISSING"], stack):
                lead = "" if code.accepts(["MISSING"], stack) else "where "
                variables = suitable_first(code, surroundings(code, back, lead).variables)
                yield values.local_variables(code.module, variables)
                yield values.global_variables(code, self._vocabulary(), variables)
                self._offer_imports(of_variables=True)
                return

    def _steps(self) -> Iterator[Group]:
        code = self._code
        back = {"@": 1, "::": 2}.get(code.kind_before() or "", 0)
        axis = (Axis.CHILD, Axis.ATTRIBUTE, _AXES.get(code.kind_before(2) or ""))[back]
        is_deep = code.kind_before(back + 1) == "//"
        focus = surroundings(code, back + is_deep, "/" * is_deep, with_variables=False).focus
        steps = Steps(code, focus, is_deep)
        if axis:
            yield steps.along(axis)
        if not back:
            yield steps.along(Axis.ATTRIBUTE, "@")
        if axis and steps.is_open:
            yield steps.written_nearby(axis)
        # Where the type lists the names, nothing else is offered until it is begun.
        if not self._typed and not steps.is_open:
            self._is_partial = True
        elif axis is not Axis.ATTRIBUTE:
            yield from (keywords.kind_tests(code), keywords.axes(code))
            if self._typed and not back:
                yield from self._functions()
            self._is_partial |= not self._typed

    def _end_tag(self) -> Iterator[Group]:
        code = self._code
        is_begun = code.kind_before() == "</"
        around = [each for each in code.path_to_word("TAG_NAME") if isinstance(each, Node)]
        if not is_begun:
            del around[-1:]  # The element that the `<` would open.
        if (is_begun or not self._typed) and around and around[-1].kind == "direct_element":
            label = "/" * (not is_begun) + around[-1].tokens("TAG_NAME")[0].text
            text = label if code.following == ">" else f"{label}>"
            yield Group([label], lambda _: Completion(label, CompletionKind.ELEMENT, text=text))
