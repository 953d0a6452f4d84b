"""Static errors in direct constructors. Parsing and lowering find them."""

from xqtype.checks.rule import Rule

RULES = (
    Rule(
        "XQST0022",
        "A namespace declaration attribute holds an enclosed expression.",
        """<a xmlns:p="{'urn:p'}"/>""",
        advice="A computed constructor can do that: `namespace p { $uri }`.",
    ),
    Rule("XQST0040", "Two attributes of an element have the same name.", '<a id="1" id="2"/>'),
    Rule(
        "XQST0071",
        "An element declares one prefix, or the default namespace, twice.",
        '<a xmlns:p="urn:a" xmlns:p="urn:b"/>',
    ),
    Rule(
        "XQST0085",
        "A namespace declaration attribute binds a prefix to nothing.",
        '<a xmlns:p=""/>',
    ),
    Rule("XQST0118", "An end tag does not match its start tag.", "<a></b>"),
)
