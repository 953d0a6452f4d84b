"""Random queries full of what trips a rewrite: shadowing, focus, identity, errors and prefixes.

Every expression gives a sequence of items, and few of them can fail.
"""

_NAMES = ("a", "b", "value", "context", "result")
_LEAVES = (
    *("1", "2", "-3", "2.5", "1e0", '"s"', '"7"', "()", "(1, 2)", "true()", "$doc/a", "$doc//b"),
    *("$doc/a[1]/@n", "<a/>", "<p:a>4</p:a>", "<b n='5'><a/></b>", 'xs:anyURI("u")', "$a", "$b"),
    *('xs:untypedAtomic("6")', 'xs:QName("p:q")', "text { 8 }", "$doc/p:c", "[1, 2]", "1 to 3"),
)
_OF_ANY_FOCUS = (".", "position()", "last()", ". instance of node()")
_OF_NODE_FOCUS = ("*", "..", "@n", "name()", "ancestor::*[1]", "a", "self::p:*", "root()")
_FORMS = (
    *("E, E", "count(S) + 1", "2 * count(S)", "count(S) - count(S)", "-count(S)", "head(S)"),
    *("P[1]", "P[last()]", "P[exists(A)]", "P ! (A)", "$doc//* ! (N)", "$doc//a[exists(N)]"),
    *("$doc/*/(count(N))", "P instance of xs:integer", "P instance of element()+", "data(S)"),
    *("exists(S) and empty(S)", "count(S)<count(S)", "P => reverse()", "P => count() => string()"),
    *("if (exists(S)) then S else S", "count(P[. instance of node()]/.)", "array { E }?*"),
    *(
        "<x>{ data(S) }<a/> </x>",
        "<x y='{ data(S) }'/>",
        "element e { P[. instance of element()] }",
    ),
    *("<x xmlns='urn:d'>{ P ! serialize(., map { 'method': 'adaptive' }) }</x>", "map{1:S}?1"),
    *("<x xmlns:p='urn:other'>{ P[not(. instance of attribute())] }</x>", "``[`{ count(S) }`]``"),
    *("try { E } catch * { $err:code, E }", "try { E, 1 idiv count(S) } catch * { E }"),
    *("let V := S return B", "let V := S return B", "let V := S\nlet V := S\nreturn (B, B)"),
    *("let V := S, V := S return B", "for V in S return B", "for V in (S, S) return B"),
    *("for V at $i in (S, S) return ($i, B)", "for V in S let V := S where exists(B) return B"),
    *("for V in S let V := S order by count(B) descending return B", "for V in (<a/>, 1) return B"),
    *("for V in S let V := S group by $k := count(B) order by $k return B", "string(count(S))"),
    *("let V := S for V allowing empty in S count $i return ($i, B)", "let V := S return U is U"),
    *("for tumbling window V in S start when exists(S) return count(B)", "ordered { E }"),
    *(
        "some V in S satisfies exists(B)",
        "typeswitch (E) case V as node()+ return B default return S",
    ),
    *(
        "let V := S return function($b) { B }(S)",
        "switch (count(S)) case 1 return S default return S",
    ),
    "for V in (1, 's', <a/>) return if (U instance of xs:integer) then U + 1 else B",
    "for V in ('s', 1) where U instance of xs:integer return U + 1",
    *("F(S, S)", "F(S, S)", "F(S, S)", "P => F(S)", "local:text(head(data(S)))", "local:nodes(S)"),
    *("local:double($doc/a/@n)", "local:double(count(S))", "local:next(head(S))", "local:atoms(S)"),
)
_PROLOG = """\
declare namespace p = "urn:p";
declare variable $doc := <r><a n="1"><b/></a><a n="2"/><p:c><b>3</b></p:c></r>;
declare variable $a := 10;
declare variable $b := <g/>;
declare function local:text($a as xs:anyAtomicType?) as xs:string { string($a) };
declare function local:double($b as xs:double*) as xs:anyAtomicType* { $b, <a>1</a> };
declare function local:atoms($value as xs:anyAtomicType*) { $value, $a };
declare function local:nodes($a) as node()* { $a[. instance of node()] };
declare function local:next($a) { ($a instance of xs:integer and $a + 1 = 2) };
"""


def tangle(random):
    writer = _Writer(random)
    functions = ""
    for name in ("local:f", "local:g"):
        first, second = (f"${each}" for each in random.sample(_NAMES, 2))
        body = writer.expression(2, (first, second), ())
        functions += f"declare function {name}({first}, {second}) {{\n  {body}\n}};\n"
        writer.functions.append(name)
    return _PROLOG + functions + writer.expression(3, (), ())


class _Writer:
    """In a form, a capital letter that stands alone is a hole."""

    def __init__(self, random):
        self._random = random
        self.functions = []

    def expression(self, depth, variables, focus):
        choice = self._random.choice
        if depth == 0 or self._random.random() < 0.15:
            return choice(choice([each for each in (_LEAVES, variables, variables, focus) if each]))
        form = choice([each for each in _FORMS if self.functions or "F(" not in each])
        bound, text = [], ""
        for index, letter in enumerate(form):
            is_hole = letter.isupper() and not any(
                each.isalpha() for each in form[index - 1 : index] + form[index + 1 : index + 2]
            )
            text += self._hole(letter, depth - 1, variables, focus, bound) if is_hole else letter
        return text

    def _hole(self, letter, depth, variables, focus, bound):
        match letter:
            case "V":
                bound.append(f"${self._random.choice(_NAMES)}")
                return bound[-1]
            case "U":
                return bound[-1]
            case "F":
                return self._random.choice(self.functions)
            case "B":
                variables = (*variables, *bound)
            case "S":
                variables = (*variables, *bound[:-1])
            case "A":
                focus = _OF_ANY_FOCUS
            case "N":
                focus = _OF_ANY_FOCUS + _OF_NODE_FOCUS
        code = self.expression(depth, variables, focus)
        is_bare = letter == "E" or (letter != "P" and "," not in code and "return" not in code)
        return code if is_bare else f"({code})"
