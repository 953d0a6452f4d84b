"""Queries that make the papers' rules explode. The budget counts steps, so each has one answer."""

from tests.support.workspace import module_of, shown_type
from xqtype.infer.program import System
from xqtype.types.reading import read_type
from xqtype.types.subtyping import is_subtype


def inference(text, system=System.MUXQ):
    module = module_of(text)
    return module.inference(module.body, system)


def doubling(levels, pair):
    lets = "".join(f"let $x{n + 1} := {pair.replace('$x', f'$x{n}')} " for n in range(levels))
    return f"let $x0 := <a/> {lets}return $x{levels}"


def test_counted_repetition_keeps_a_doubling_chain_exact():
    assert shown_type(doubling(30, "($x, $x)")) == "a[]{1073741824}"


def test_a_chain_that_doubles_a_tree_widens():
    found = inference(doubling(60, "<a>{ $x, <b/>, $x }</a>"))
    assert found.widened
    assert is_subtype(found.result, read_type("element(a)"))


def test_nested_loops_widen_and_stay_within_the_w3c_type():
    loops = "".join(f"for $x{n} in (<a/>, <b/>, <c/>) " for n in range(25))
    query = f"{loops}return ({', '.join(f'$x{n}' for n in range(25))})"
    found = inference(query)
    assert found.widened
    assert is_subtype(found.result, inference(query, System.W3C).result)


def test_loops_whose_variables_go_unused_stay_exact():
    loops = "".join(f"for $x{n} in (<a/>, <b/>) " for n in range(25))
    assert shown_type(f"{loops}return <r/>") == f"r[]{{{2**25}}}"
