"""Counts, over validated documents, what each case of a `typeswitch` takes."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path

from xqtype.analysis.matching.documents import Document
from xqtype.analysis.matching.ranking import Case, Ranks, Row, UnsupportedTypeError
from xqtype.analysis.matching.selecting import SelectionError, Selector
from xqtype.analysis.matching.table import LoopTable
from xqtype.schema.xsd.validation import Validator
from xqtype.types.names import XML, XS, XSI, QName
from xqtype.types.reading import NotationError, NotationScope, read_type


def count_cases(
    validator: Validator,
    documents: Sequence[Path],
    cases: Sequence[str],
    select: str,
    loop: str | None = None,
) -> list[int]:
    """How many items, or iterations of `loop`, each case takes first. The default comes last.

    Raises SchemaError for a faulty document, and SelectionError for a faulty path or case.
    """
    ranks = Ranks(validator.grammar)
    validated = map(validator.validate, documents)
    first = next(validated)
    namespaces = {"xs": XS, "xsi": XSI, "xml": XML, **validator.prefixes}
    namespaces |= {prefix or "": uri for prefix, uri in first.root.nsmap.items()}
    read_case = partial(_read_case, ranks=ranks, scope=_scope(validator, namespaces))
    tests = [read_case(case) for case in cases]
    selector = Selector(select, namespaces, read_case)
    looper = None if loop is None else Selector(loop, namespaces, read_case)
    with closing(LoopTable()) as table:
        for each in chain([first], validated):
            table.add(_sequences(Document(each, validator, ranks), selector, looper))
        return table.count_cases(tests)


def _sequences(document: Document, select: Selector, loop: Selector | None) -> Iterator[list[Row]]:
    if loop is None:
        yield from ([document.row(item)] for item in select.select(document, document.node))
    else:
        for focus in loop.select(document, document.node):
            yield [document.row(item) for item in select.select(document, focus)]


def _scope(validator: Validator, namespaces: Mapping[str, str]) -> NotationScope:
    grammar, default = validator.grammar, namespaces.get("", "")
    # A type of the target namespace needs no prefix, whatever the documents' default is.
    unprefixed = {
        QName(default, name.local): type_
        for name, type_ in grammar.types.items()
        if name.uri == validator.target_namespace
    }
    return NotationScope(
        namespaces,
        default,
        schema_types={**unprefixed, **grammar.types},
        schema_element=grammar.schema_element,
        schema_attribute=grammar.schema_attribute,
    )


def _read_case(text: str, ranks: Ranks, scope: NotationScope) -> Case:
    try:
        return ranks.case(read_type(text, scope))
    except (NotationError, UnsupportedTypeError) as error:
        raise SelectionError(f"{text}: {error}") from None
