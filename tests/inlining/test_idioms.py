"""The ways in which people write structural recursion, and the code that each becomes."""

import pytest

from tests.support.inlining import S1
from tests.support.workspace import codes, module_of, write_files

TITLES = [
    "typeswitch ($n) case element(title) return $n default return $n/* ! local:f(.)",
    "if ($n/self::title) then $n else $n/node() ! local:f(.)",
    "if ($n[self::title]) then $n else $n/*/local:f(.)",
    "if (not($n instance of element(title))) then $n/* ! local:f(.) else $n",
    'if (name($n) != "title") then for $c in $n/* return local:f($c) else $n',
    'if (node-name($n) eq xs:QName("title")) then $n else $n/(book | title) ! local:f(.)',
    'switch (local-name($n)) case "title" return $n default return $n/* ! local:f(.)',
    'let $name := name($n) return if ($name = "title") then $n else $n/* ! (. => local:f())',
    "$n/self::title, for $c in $n/* return local:f($c)",
    "$n/title, for $c in $n/* where not($c/self::title) return local:f($c)",
]


@pytest.mark.parametrize("body", TITLES)
def test_every_dispatch_gives_the_same_path(project, body):
    project.check(f"declare function local:f($n) {{ {body} }}; local:f(/bib)", "/bib/book/title")


def test_a_transform_keeps_its_layout_names_and_comments(project):
    project.check(
        """
        (:~ Renders any node. :)
        declare function local:render($node as node()) as item()* {
            typeswitch ($node)
                case text() return $node
                (: A book is a row. :)
                case element(book) return
                    <tr>
                        <td>{string($node/@year)}</td>
                        {local:passthru($node)}
                    </tr>
                case element(title) return <th>{local:passthru($node)}</th>
                case element(author) return ()
                case element(editor) return <td class="editor"/>
                default return local:passthru($node)
        };

        declare function local:passthru($node as node()) as item()* {
            for $child in $node/node()
            return local:render($child)
        };

        for $book in /bib/book
        return local:render($book)
        """,
        """
        for $book in /bib/book
        return
            (: A book is a row. :)
            <tr>
                <td>{string($book/@year)}</td>
                {
                    for $child in $book/(title | text())
                    return
                        typeswitch ($child)
                            case element(title) return <th>{$child/text()}</th>
                            default return $child
                }
            </tr>
        """,
    )


def test_an_identity_transform_keeps_white_space_comments_and_instructions(project):
    result = project.inlined(
        """
        declare function local:copy($n as node()) as node()? {
          typeswitch ($n)
            case element(author) return ()
            case element() return element {node-name($n)} {$n/@*, $n/node() ! local:copy(.)}
            default return $n
        };
        /bib/book ! local:copy(.)
        """
    )
    assert "local:" not in result
    assert codes(module_of(result, schema=project.folder / "bib.dtd")) == []


def test_an_instruction_may_have_the_name_of_an_element(project):
    result = project.inlined(
        """
        declare function local:f($n) {
          if (name($n) = "title") then $n else $n/node() ! local:f(.)
        };
        local:f(/bib)
        """
    )
    assert "processing-instruction()" in result


def test_a_counter_becomes_a_number_at_each_level(project):
    project.check(
        """
        declare function local:outline($e as element(), $depth as xs:integer) {
          if ($depth > 2) then ()
          else for $c in $e/* return (<h level="{$depth}"/>, local:outline($c, $depth + 1))
        };
        local:outline(/bib, 1)
        """,
        """
        for $c in /bib/book
        return (<h level="{1}"/>, for $c2 in $c/* return <h level="{2}"/>)
        """,
    )


def test_a_table_of_contents_gets_a_surrogate(project):
    result = project.inlined(
        """
        declare function local:toc($e as element()) as element()* {
          for $s in $e/section
          let $inner := local:toc($s)
          return <li>{string($s/title), if ($inner) then <ol>{$inner}</ol> else ()}</li>
        };
        for $chapter in /doc/chapter return local:toc($chapter), local:toc(/doc/meta)
        """,
        schema="doc",
    )
    assert "local:toc-chapter-or-section($e as element()) as element(li)* {" in result
    assert result.endswith("return local:toc-chapter-or-section($chapter), ()")


def test_code_of_several_lines_gets_lines_of_its_own(project):
    project.check(
        """
        declare function local:f($n) {
          typeswitch ($n)
            case element(book) return element item { string-join($n/* ! local:f(.), "; ") }
            case element(title) return upper-case($n)
            case element(author) return string($n/last)
            default return element list { $n/* ! local:f(.) }
        };
        local:f(/bib)
        """,
        """
        element list {
          for $child in /bib/book
          return
            element item { string-join((
              for $child2 in $child/*
              return
                typeswitch ($child2)
                  case element(title) return upper-case($child2)
                  default return string($child2/last)
            ), "; ") }
        }
        """,
    )


def test_a_return_type_admits_a_branch_that_valid_documents_never_take(project):
    project.inlined(
        """
        declare function local:f($s) {
          if ($s/title) then <li>{$s/section ! local:f(.)}</li> else "untitled"
        };
        /doc/chapter/section ! local:f(.)
        """,
        schema="doc",
    )


def test_results_and_arguments_are_still_converted(project):
    result = project.inlined(
        """
        declare function local:f($n as node(), $year as xs:double) as xs:string* {
          if ($n/self::title) then $n[$year eq 2000]
          else $n/* ! local:f(., $year)
        };
        for $b in /bib/book return local:f($b, $b/@year) ! (. instance of xs:string)
        """
    )
    assert "xs:string(" in result
    assert "xs:double($b/@year)" in result


def test_a_check_that_may_fail_stays(project):
    query = """
        declare function local:f($n as element()) as element() {
          if ($n/self::last) then $n else for $c in $n/(author | last) return local:f($c)
        };
        for $b in /bib/book return try { local:f($b) } catch err:XPTY0004 { "not one" }
        """
    assert "local:f-book($n as element(book)) as element() {" in project.inlined(query)


def test_an_argument_is_evaluated_once(project):
    result = project.inlined(
        """
        declare function local:f($n, $mark) { $mark, for $c in $n/* return local:f($c, $mark) };
        count(local:f(/bib, <mark/>) | ())
        """
    )
    assert result.count("<mark/>") == 1


def test_no_variable_is_captured(project):
    project.inlined(
        """
        declare variable $sign := "!";
        declare function local:f($n, $up) {
          concat(name($n), name($up), $sign), for $c in $n/* return local:f($c, $n)
        };
        for $c in /bib/book, $n in $c/author return local:f($n, $c),
        let $sign := "?" return (local:f(/bib, ()), $sign)
        """
    )


def test_the_callers_focus_stays_its_own(project):
    project.inlined(
        """
        declare function local:f($n, $at) { $n/text()/concat(., $at), $n/* ! local:f(., $at) };
        /bib/book ! local:f(., position())
        """
    )


def test_namespaces_of_constructors_do_not_leak(project):
    project.inlined(
        """
        declare function local:f($n) {
          if ($n/self::book) then <li xmlns="urn:html">{$n/* ! local:f(.)}</li>
          else if ($n/self::author) then <plain>{$n/last/text()}</plain>
          else $n/* ! local:f(.)
        };
        let $bib := /bib return <ul xmlns="urn:page" xmlns:x="urn:x">{local:f($bib)}</ul>
        """
    )


def test_white_space_that_is_data_is_not_indented(project):
    project.inlined(
        """
        declare function local:f($n) {
          if ($n/self::last) then ("one
          two", <pre>a
            b {name($n)}
          </pre>)
          else <x>{$n/* ! local:f(.)}</x>
        };
        local:f(/bib)
        """
    )


def test_a_parameter_has_the_types_of_all_its_callers(project):
    page = "declare function local:page($book as element(book)) { <p>{%s}</p> };\n"
    project.check(
        S1 + page % "local:s1($book)" + "/bib/book ! local:page(.)",
        page % "$book/title" + "/bib/book ! local:page(.)",
    )


def test_under_a_schema_a_declared_element_is_the_schemas(project):
    library = 'module namespace local = "urn:m";\n' + S1
    function = "declare function local:g($book as element(book)) { %s };"
    assert project.run(library + function % "local:s1($book)").out.endswith(
        function % "$book/title"
    )


def test_a_caller_may_pass_an_element_of_its_own_making(project):
    project.inlined(
        S1 + "declare function local:g($book as element(book)) { local:s1($book) };"
        "local:g(/bib/book[1]), local:g(<book><note><title/></note></book>)"
    )


def test_namesakes_share_a_case(project):
    result = project.inlined(
        S1 + "local:s1(<r><a><title/></a><a><b><title/></b></a></r>)", attached=False
    )
    assert result.endswith("/a/(title | b/title)")


def test_xquery_1_gets_no_newer_syntax(project):
    result = project.inlined(
        """
        xquery version "1.0";
        declare function local:f($n) {
          if ($n/self::em or $n/self::link) then <i/>
          else if ($n/self::text()) then $n else for $c in $n/node() return local:f($c)
        };
        local:f(/doc)
        """,
        schema="doc",
    )
    assert ") | element(" not in result


LIBRARY = """\
module namespace list = "urn:list";
declare namespace h = "urn:html";
declare function list:label($n) { upper-case($n) };
declare function list:items($n) {
  if ($n/self::title) then <h:li>{list:label($n)}</h:li> else $n/* ! list:items(.)
};
"""


def test_an_imported_function_brings_its_prefixes(project):
    write_files(project.folder, {"list.xqm": LIBRARY})
    project.check(
        """
        import module namespace l = "urn:list" at "list.xqm";
        l:items(/bib)
        """,
        """
        import module namespace l = "urn:list" at "list.xqm";
        declare namespace h = "urn:html";
        for $child in /bib/book/title return <h:li>{l:label($child)}</h:li>
        """,
    )


def test_a_library_gets_private_surrogates(project):
    _, out, _ = project.run(
        'module namespace m = "urn:m";\n'
        + S1.replace("local:", "m:")
        + 'declare function m:titles() { m:s1(doc("doc.xml")/doc/chapter) };',
        "--remove-unused",
        schema="doc",
    )
    assert "declare %private function m:s1-chapter-or-section(" in out
    assert "declare function m:s1(" in out
