"""Findings and types on the schemas that people really use."""

import pytest

from tests.schema.test_soundness import DOCBOOK, needs_docbook
from tests.support.data import shared_data
from tests.support.workspace import body_type, module_of
from xqtype.types.printing import show

TEI = 'declare namespace tei = "http://www.tei-c.org/ns/1.0";'


def checked(text):
    module = module_of(text)
    found = [(each.code, each.message) for each in module.findings() if "unused" not in each.code]
    return found, show(body_type(module), module.context.prefixes)


def under_tei(text):
    return checked(f'(: xqtype: schema "{shared_data("tei", "tei_all.rng")}" :)\n{TEI}{text}')


@pytest.mark.parametrize(
    ("path", "code", "suggestion"),
    [
        ("$any/tei:persname", "unknown-name", "`tei:persName`"),
        ("$div/head", "dead-path", "`tei:head`"),
        ("$div/type", "dead-path", "`@type`"),
        ("$div/tei:teiHeader", "dead-path", "no child `tei:teiHeader`"),
    ],
)
def test_slips_in_a_tei_library_function(path, code, suggestion):
    function = f"declare function local:f($div as element(tei:div), $any) {{ {path} }}; 1"
    ((found, message),), _ = under_tei(function)
    assert found == code
    assert suggestion in message


def test_a_transform_over_all_of_tei_stays_within_the_budget():
    findings, type_ = under_tei("""
        declare function local:html($nodes as node()*) as item()* {
          for $node in $nodes return typeswitch ($node)
            case text() return $node
            case element(tei:p) return <p>{ local:html($node/node()) }</p>
            default return local:html($node/node())
        };
        local:html(/tei:TEI/tei:text/tei:body)
    """)
    assert findings == []
    assert type_ == "(text() | p[(element(p) | text())*])*"


def test_fpml_gives_typed_values():
    schema = shared_data("fpml", "schema", "fpml-main-5-11.xsd")
    findings, type_ = checked(f"""
        import schema default element namespace "http://www.fpml.org/FpML-5/confirmation"
          at "{schema}";
        declare function local:age($trade as element(*, Trade)) {{
          current-date() - $trade/tradeHeader/tradeDate
        }};
        declare function local:slips($trade as element(*, Trade)) {{
          $trade/swop, $trade/tradeHeader/tradeDate + 1
        }};
        //trade ! local:age(.)
    """)
    assert [code for code, _ in findings] == ["dead-path", "XPTY0004"]
    assert type_ == "xs:dayTimeDuration*"


@needs_docbook
@pytest.mark.parametrize(
    "prolog",
    [
        f'(: xqtype: schema "{DOCBOOK}/dtd/4.5/docbookx.dtd" root "book" :)',
        f'(: xqtype: schema "{DOCBOOK}/rng/5.0/docbook.rng" :)'
        'declare default element namespace "http://docbook.org/ns/docbook";',
    ],
    ids=["4", "5"],
)
def test_docbook(prolog):
    ((code, message),), type_ = checked(f"{prolog}\n/book/chapter/title, /book/chaptr")
    assert (code, type_) == ("dead-path", "element(title)*")
    assert "`chapter`" in message


def test_an_unmet_expectation_under_tei_names_a_value():
    ((code, message),), _ = under_tei("(: xqtype: expect element(tei:p)* :) //tei:div/*")
    assert code == "unmet-expectation"
    assert "`<tei:" in message
