"""Functions and types that the module can name, and those that an import would bring."""

from collections.abc import Iterator
from functools import partial
from string import digits

from xqtype.ide.completion.fitting import takes_operand
from xqtype.ide.completion.items import MOST_NAMES, Completion, CompletionKind, Group, plain
from xqtype.ide.completion.vocabulary import Vocabulary
from xqtype.ide.descriptions import describe_function
from xqtype.ide.index import Index, Outline
from xqtype.ide.markup import Block, Code
from xqtype.ide.outline import Entry, EntryKind
from xqtype.ide.prolog import import_edit
from xqtype.ide.search import loosely
from xqtype.ide.unfinished import Unfinished
from xqtype.refactor.edits import fresh_name
from xqtype.types.hierarchy import Variety
from xqtype.types.printing import show_name
from xqtype.workspace.module import Module


def functions(code: Unfinished, vocabulary: Vocabulary) -> Group:
    """One completion for each name, whatever its arities."""
    prefix, colon, _ = code.word.text.partition(":")
    names = vocabulary.under(prefix) if colon else vocabulary.functions
    fits = takes_operand(code) if code.kind_before() == "=>" else None

    def build(label: str) -> Completion | None:
        signatures = vocabulary.signatures(names[label])
        if fits and not fits(signatures):
            return None
        return Completion(
            label,
            CompletionKind.FUNCTION,
            vocabulary.detail(names[label]),
            partial(describe_function, code.module, signatures),
            around_cursor=_brackets(code, label, bool(signatures[-1].parameters)),
        )

    return Group(names, build)


def _brackets(code: Unfinished, label: str, has_parameters: bool) -> tuple[str, str] | None:
    if code.following in ("(", "#"):
        return None
    return (f"{label}(", ")") if has_parameters else (f"{label}()", "")


def importable(code: Unfinished, index: Index, of_variables: bool) -> Iterator[Group]:
    """What the libraries that the module does not import declare, each with its import."""
    module, typed = code.module, code.word.text
    prefix, _, local = typed.rpartition(":")
    could_fit = loosely(local).search
    context = module.context
    known = {module.header.target_namespace, *(each.uri for each in module.header.module_imports)}
    for library in index.libraries(module):
        is_its_own = prefix.rstrip(digits) == library.prefix.rstrip(
            digits
        )  # A clash adds a number.
        has_prefix = is_its_own or library.namespace == context.namespaces.get(prefix)
        if (
            (has_prefix or not prefix)
            and library.namespace not in known
            and could_fit(library.words)
        ):
            yield _from_library(code, library, of_variables)


def _from_library(code: Unfinished, library: Outline, of_variables: bool) -> Group:
    module, uri = code.module, library.namespace or ""
    bound = module.context.prefixes.by_uri.get(uri)
    prefix = bound or fresh_name(library.prefix, module.context.namespaces)
    wanted = EntryKind.VARIABLE if of_variables else EntryKind.FUNCTION
    entries = {
        f"{'$' * of_variables}{prefix}:{each.local}": each
        for each in reversed(library.entries)
        if not each.is_private and each.kind is wanted
    }

    def build(label: str) -> Completion:
        entry, edit = entries[label], import_edit(module, library, None if bound else prefix)
        return Completion(
            label,
            CompletionKind.VARIABLE if of_variables else CompletionKind.FUNCTION,
            f"import from {library.path.name}",
            partial(_describe_entry, edit.text.strip(), entry),
            around_cursor=None if of_variables else _brackets(code, label, bool(entry.arity)),
            edits=[edit],
        )

    return Group(sorted(entries), build)


def _describe_entry(declaration: str, entry: Entry) -> list[Block]:
    gap = "" if entry.kind is EntryKind.FUNCTION else " "
    return [
        Code(f"{declaration}\n{entry.written}{gap}{entry.detail}"),
        *entry.documentation.blocks(),
    ]


def declared_types(module: Module) -> Group:
    names = [each.name for each in module.context.type_declarations]
    return plain([each.text for each in names if each and each.text], CompletionKind.TYPE)


def types(module: Module, admits_complex: bool) -> Group:
    prefixes = module.context.prefixes
    known = {
        show_name(name, prefixes, is_element=True): type_
        for name, type_ in module.context.schema_types.items()
        if admits_complex or type_.variety in (Variety.ATOMIC, Variety.UNION)
    }

    def build(label: str) -> Completion:
        base = known[label].base
        derived = f"from {show_name(base.name, prefixes, True)}" if base and base.name else ""
        return Completion(label, CompletionKind.TYPE, derived)

    return Group(known, build, MOST_NAMES)
