"""The worst inputs that are within the limits, and some that are just past them."""

LINKS = 20_000
_X = "declare variable $x external; "


def _each(template, separator=" ", count=LINKS):
    return separator.join(template.format(n=n, next=n + 1) for n in range(count))


def _lets(count, value, link=""):
    lets = _each(f"let $v{{next}} := {value} {link}", count=count)
    return f"let $v0 := <a/> {link} {lets} {'' if link else 'return'} $v{count}"


_LIBRARY = 'module namespace m{n} = "m{n}"; import module "m{next}" at "{next}.xqm";'

# Each is correct code.
CHAINS = {
    "operators": lambda: _each("1", " + "),
    "conditions": lambda: _X + _each("$x = {n}", " and "),
    "unions": lambda: _each("a{n}", " | "),
    "arrows": lambda: "1" + " => string()" * LINKS,
    "steps": lambda: _each("a", "/"),
    "predicates": lambda: "a" + "[b]" * LINKS,
    "let clauses": lambda: _lets(LINKS, "$v{n}"),
    "let-returns": lambda: _lets(LINKS, "$v{n}", "return"),
    "for clauses": lambda: _each("for $v{n} in (1, 2)") + " return 1",
    "else if": lambda: _X + _each("if ($x = {n}) then <a{n}/> else") + " ()",
    "cases": lambda: "switch (.) " + _each("case {n} return <a{n}/>") + " default return ()",
}
EXPLOSIONS = {
    "60 doubling lets": lambda: _lets(60, "($v{n}, <b>{{$v{n}}}</b>)"),
    "25 nested fors": lambda: (
        _each("for $v{n} in (<a/>, <b/>, <c/>) return", count=25)
        + f" <r>{{ {_each('$v{n}', ', ', 25)} }}</r>"
    ),
    "500 brackets": lambda: "(" * 500 + "1" + ")" * 500,
    "500 elements": lambda: "<a>" * 500 + "</a>" * 500,
    "10 MB string": lambda: '"' + "a" * 10_000_000 + '"',
    "2,000 in a cycle": lambda: (
        _each("declare function local:f{n}() {{ 1, local:f{next}() }};", count=2000)
        + " declare function local:f2000() { local:f0() }; local:f0()"
    ),
}
# Each with the code of an error that it must get.
BROKEN = {
    "501 brackets": (lambda: "(" * 501 + "1" + ")" * 501, "input-limit"),
    "open elements": (lambda: "<a>" * 1_000_000, "input-limit"),
    "11 MB": (lambda: "1" + " " * 11_000_000, "input-limit"),
    "open comments": (lambda: "(:" * 1_000_000, "XPST0003"),
    "open comment on each line": (lambda: "declare variable $x := 1; (: \n" * LINKS, "input-limit"),
    "open string on each line": (lambda: "declare variable $x := 'a;\n" * 20_001, "input-limit"),
    "ampersands": (lambda: '"' + "&" * 1_000_000 + '"', "XPST0003"),
    "closers": (lambda: ") ] } " * 500_000, "XPST0003"),
}


def write_import_cycle(folder, size):
    """Libraries that import each other in a ring, in a folder that links to itself."""
    for n in range(size):
        (folder / f"{n}.xqm").write_text(_LIBRARY.format(n=n, next=(n + 1) % size))
    (folder / "loop").symlink_to(folder)
