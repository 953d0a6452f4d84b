"""Whether a term means the same inside a constructor that declares namespaces."""

from xqtype.refactor.inlining.terms import Dispatch, Let, Namespaces, Term, Text
from xqtype.refactor.lexical import Setting, change_of_meaning, declared_namespaces


def inside(setting: Setting, namespaces: Namespaces) -> Setting:
    declared = dict(namespaces)
    return Setting({**setting.namespaces, **declared}, {**setting.declared, **declared})


def is_unaffected(term: Term, module: Setting, around: Namespaces) -> bool:
    """Paths and tests that inlining wrote are safe: the printer spells them for their place."""
    match term:
        case Text(tree=None, operator=None):
            return False
        case Text(tree=tree) if tree:
            if dict(around).items() <= set(declared_namespaces(tree)):
                return True
            if change_of_meaning(tree, module, inside(module, around)):
                return False
        case Let(declared=str()):
            return False
        case Dispatch(cases=cases) if any(isinstance(t, str) for c in cases for t in c.tests):
            return False
    return all(is_unaffected(child, module, around) for child in term.children)
