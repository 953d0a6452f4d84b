"""Short ways to state what the parser should give."""

from xqtype.syntax.module import parse
from xqtype.syntax.tree import Token

_SHOWN_AS_TEXT = {"literal", "var_ref", "variable", "name_test", "axis", "axis_step"}


def outline(tree):
    """A tree on one line. A token that recovery made is shown as <its kind>."""
    if isinstance(tree, Token):
        return f"<{tree.kind}>" if tree.missing else tree.text
    parts = [outline(child) for child in tree.children]
    return "".join(parts) if tree.kind in _SHOWN_AS_TEXT else f"{tree.kind}[{' '.join(parts)}]"


def body_outline(query):
    return outline(parse(query).units[-1].tree.children[0])


def errors(query):
    """The text, code and message of each error."""
    return [(query[e.start : e.end], e.code, e.message) for e in parse(query).all_errors()]


def vendor_uses(module):
    return [use for unit in module.units for use in unit.vendor_syntax]


def snapshot(module):
    """Everything that a parse says, in a form that compares by value."""
    units = [
        (u.text, [(t.kind, t.start, t.end) for t in u.tree.walk()], u.comments, u.vendor_syntax)
        for u in module.units
    ]
    return units, module.starts, module.kinds, module.faulty, module.all_errors()


def assert_well_formed(module):
    """What holds for the parse of any text at all."""
    assert "".join(unit.text for unit in module.units) == module.text
    for unit, start in zip(module.units, module.starts, strict=True):
        assert module.text.startswith(unit.text, start)
        tokens = [tree for tree in unit.tree.walk() if isinstance(tree, Token)]
        assert all(unit.text[token.start : token.end] == token.text for token in tokens)
        assert unit.errors or not any(token.missing for token in tokens)
        position = 0
        for token in tokens:
            assert position <= token.start <= token.end <= len(unit.text)
            position = token.end
        assert all(unit.text.startswith("(:", comment.start) for comment in unit.comments)
        assert all(0 <= error.start <= error.end <= len(unit.text) for error in unit.errors)
    assert all(0 <= e.start <= e.end <= len(module.text) for e in module.errors)
