"""Seeded random structurally recursive functions, in the idioms that people write."""

_LIBRARY = "urn:library"


class Recursion:
    """`files()` gives a main module, and sometimes a library that it imports."""

    def __init__(self, rng, schema):
        self.rng, self.schema = rng, schema
        self.is_imported = rng.random() < 0.2
        self.prefix = "lib" if self.is_imported else "local"
        self.takes_many = rng.random() < 0.4
        self.has_helper = rng.random() < 0.4
        self.extra = rng.choice([None, None, "integer", "untyped", "node"])
        self.is_extra_first = rng.random() < 0.2
        self.gives = rng.choice(["items", "items", "items", "selection", "selection", "strings"])
        self.is_default_namespace = schema.namespace and rng.random() < 0.3
        self.states = rng.choice([["walk"], ["walk"], ["walk", "step"]])
        self.node = rng.choice(["$n", "$node", "$child", "$parent"])

    def files(self):
        namespaces = self._namespaces()
        functions = "".join(map(self._function, self.states))
        functions += self._helper() if self.has_helper else ""
        if not self.is_imported:
            return {"query.xq": namespaces + functions + self._body("local")}
        prefix = self.pick("lib", "lib", "other")
        imported = f'import module namespace {prefix} = "{_LIBRARY}" at "library.xqm";\n'
        own = namespaces if self.is_default_namespace else self.pick(namespaces, "")
        return {
            "library.xqm": f'module namespace lib = "{_LIBRARY}";\n{namespaces}{functions}',
            "query.xq": imported + own + self._body(prefix),
        }

    def pick(self, *options):
        return self.rng.choice(options)

    def _namespaces(self):
        if self.is_default_namespace:
            return f'declare default element namespace "{self.schema.namespace}";\n'
        return f'declare namespace s = "{self.schema.namespace}";\n' * bool(self.schema.namespace)

    def _local(self):
        return self.rng.choice([*self.schema.element_names, "p"])

    def _name(self):
        is_prefixed = self.schema.namespace and not self.is_default_namespace
        return ("s:" if is_prefixed else "") + self._local()

    def _signature(self, name, nodes, returns):
        declared = {"integer": " as xs:integer", "node": " as node()?"}.get(self.extra, "")
        parameters = self._arguments(nodes, f"$extra{declared}")
        return f"declare function {self.prefix}:{name}({parameters}){returns} {{\n"

    def _arguments(self, nodes, extra):
        if not self.extra:
            return nodes
        return f"{extra}, {nodes}" if self.is_extra_first else f"{nodes}, {extra}"

    def _function(self, name):
        if self.gives == "strings":
            returns = self.pick(" as xs:string*", " as xs:anyAtomicType*")
        else:
            returns = self.pick("", " as item()*", " as node()*" * (self.gives == "selection"))
        body = self._dispatch()
        if self.takes_many:
            nodes = "$nodes" + self.pick("", " as node()*", " as item()*")
            body = f"for {self.node} in $nodes\n  return\n  {body}"
        else:
            nodes = self.node + self.pick("", " as node()", " as node()?", " as item()")
        return f"{self._signature(name, nodes, returns)}  {body}\n}};\n"

    def _helper(self):
        signature = self._signature("children", self.node + self.pick("", " as node()"), "")
        return f"{signature}  {self._recursion(self.node, direct=True)}\n}};\n"

    def _dispatch(self):
        node, count = self.node, self.rng.randint(1, 4)
        match self.pick("typeswitch", "typeswitch", "if", "if", "switch", "let", "sequence"):
            case "typeswitch":
                cases = "".join(self._case() for _ in range(count))
                return f"typeswitch ({node}){cases}\n    default return {self._descent(node)}"
            case "switch":
                function = self.pick("name", "local-name")
                cases = "".join(
                    f'\n    case "{self._local()}" case "{self._local()}"'
                    f" return {self._result(node)}"
                    for _ in range(count)
                )
                return (
                    f"switch ({function}({node})){cases}\n    default return {self._descent(node)}"
                )
            case "let":
                test = (
                    f'if ($name {self.pick("=", "ne")} "{self._local()}") then {self._result(node)}'
                )
                return f"let $name := local-name({node}) return {test} else {self._descent(node)}"
            case "sequence":
                own = f"if ({self._test()}) then {self._leaf(node)} else ()"
                first = self.pick(own, f"{node}/self::{self._name()}", f"{node}[self::text()]")
                return f"({first}, {self._recursion(node)})"
        tests = "".join(
            f"if ({self._test()})\n  then {self._result(node)}\n  else " for _ in range(count)
        )
        return tests + self._descent(node)

    def _case(self):
        tests = " | ".join(self._type() for _ in range(self.pick(1, 1, 2)))
        comment = self.pick("", "", "\n    (: a case :)")
        if self.rng.random() < 0.3:
            variable = self.pick("$x", "$child", self.node)
            return f"{comment}\n    case {variable} as {tests} return {self._result(variable)}"
        return f"{comment}\n    case {tests} return {self._result(self.node)}"

    def _type(self):
        named = f"element({self._name()})"
        others = ("text()", "text()", "element()", "comment()", "attribute()", "attribute(id)")
        return self.pick(*[named] * 8, *others, "processing-instruction(p)", "document-node()")

    def _test(self):
        node = self.node
        test = self.pick(
            f"{node}/self::{self._name()}",
            f"{node}[self::{self._name()} or self::{self._name()}]",
            f"{node} instance of {self._type()}",
            f'name({node}) {self.pick("=", "!=")} "{self._local()}"',
            f'{node}/local-name() = ("{self._local()}", "{self._local()}")',
            f'node-name({node}) eq QName("{self.schema.namespace}", "{self._local()}")',
            self.pick(f"{node}/*", f"empty({node}/{self._name()})", f'{node}/@id = "1"'),
            "$extra > 2" if self.extra in ("integer", "untyped") else f"{node}/text()",
        )
        if self.rng.random() < 0.25:
            return f"{self.pick('not', '')}({test} {self.pick('and', 'or')} {self._test()})"
        return test

    def _descent(self, node):
        return self._recursion(node) if self.rng.random() < 0.7 else self._result(node)

    def _leaf(self, node):
        selections = (node, node, "()", f"{node}/{self._name()}", f"{node}/text()")
        if self.gives == "selection":
            return self.pick(*selections)
        if self.gives == "strings":
            return self.pick("()", f"string({node})", f"{node}/text()", f"name({node})", '"x"')
        extra = "$extra" if self.extra else "1"
        return self.pick(*selections, extra, f'<leaf n="{{{node}/@n}}"/>', '"two\n    lines"')

    def _result(self, node):
        inner = self._recursion(node)
        forms = [self._leaf(node), self._leaf(node), inner, f"({self._leaf(node)}, {inner})"]
        forms += [f"({inner}, {self._leaf(node)})", f"reverse({inner})"]
        if self.gives == "items":
            inner = f"({inner})[not(. instance of attribute())]" if self.pick(0, 1) else inner
            forms += [
                f"<out>{{{inner}}}</out>",
                f"<out>\n      <head>{{name({node})}}</head>\n      {{{inner}}}\n    </out>",
                f"<pre> text\n      {{{inner}}} </pre>",
                f'<div xmlns="urn:out">{{{inner}}}</div>',
                f"if ({node}/self::*) then element {{node-name({node})}} "
                f"{{{node}/@*, {inner}}} else {node}",
                f"(let $x := {inner} return if (exists($x)) then <list>{{$x}}</list> else ())",
                f"(1 + count({inner}))",
                f"some $x in {node}/* satisfies exists({self._recursion('$x')})",
                f"function($x) {{ $x, {inner} }}(name({node}))",
            ]
        return f"({self.pick(*forms)})"

    def _recursion(self, node, direct=False):
        extra = {"node": node}.get(self.extra) or self.pick("$extra", "$extra + 1")
        if self.has_helper and not direct and self.rng.random() < 0.8:
            return f"{self.prefix}:children({self._arguments(node, extra)})"

        def call(argument):
            return (
                f"{self.prefix}:{self.rng.choice(self.states)}({self._arguments(argument, extra)})"
            )

        step = self.pick(
            *["*", "node()"] * 4,
            self._name(),
            f"({self._name()} | {self._name()} | text())",
            self.pick("*/*", "*[1]", "(@*, node())", f"(* except {self._name()})"),
        )
        nodes, each = f"{node}/{step}", self.pick("$c", "$child", "$x")
        each = "$c" if each == node else each
        forms = [
            *[f"(for {each} in {nodes} return {call(each)})"] * 4,
            *[f"{nodes} ! {call('.')}"] * 2,
            f"(for {each} at $i in {nodes} where $i < 3 return {call(each)})",
            f"(for {each} in {nodes} order by name({each}) descending return {call(each)})",
            f"(for {each} in {nodes} where not({each}/self::{self._name()}) return {call(each)})",
        ]
        if self.gives != "items":
            forms += [f"{nodes}/{call('.')}"] * 3
        forms += [
            f"(for {each} in {nodes} group by $key := name({each}) order by $key "
            f"return for $one in {each} return {call('$one')})",
            f"(typeswitch (({nodes})[1]) case $one as element() return {call('$one')} "
            "default return ())",
            f"{nodes} ! (if (self::{self._name()}) then text() else {call('.')})",
            f"{nodes} ! (if (position() = 2) then () else {call('.')})",
            f"(let $all := {nodes} for {each} in $all return {call(each)})",
        ]
        return self.pick(*forms, *[call(nodes)] * (12 * self.takes_many))

    def _body(self, prefix):
        def call(nodes):
            extra = "(/*)" if self.extra == "node" else self.pick("1", "count(/*/*)")
            return f"{prefix}:walk({self._arguments(nodes, extra)})"

        each = self.pick("$e", "$child", self.node)
        forms = [
            call("."),
            call("/*"),
            call("(/*/*)[2]") if self.takes_many else call("/*"),
            f"for {each} in /*/node()\nreturn ({call(each)}, name({each}))",
            f"//* ! {call('.')}",
            f"try {{ {call('/*')} }} catch * {{ 'caught' }}",
            f'<page xmlns="urn:page">{{({call("/*")})[not(. instance of attribute())]}}</page>',
        ]
        if self.takes_many:
            forms += [call("/*/*"), call("reverse(//*)"), call("/*/node()")]
        return self.pick(*forms)
