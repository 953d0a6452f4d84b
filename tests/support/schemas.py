"""Seeded random schemas, written as DTD, XSD or RELAX NG, and random documents valid in all three.

rng = random.Random(seed)
schema = random_schema(rng)
grammar = load_schema(schema.write(folder, "xsd"), root=schema.root)
text = schema.document(rng)
"""

from dataclasses import dataclass
from typing import NamedTuple

LANGUAGES = ("dtd", "xsd", "rng")
NAMESPACE = "urn:example"

_NAMES = "rabcdefgh"
_ATTRIBUTES = ("id", "k", "n")
_VALUES = ("1", "2", "10")
_WORDS = ("x", "y z", *_VALUES)
_FILLERS = (" ", "\n  ", "<!--c-->", "<?p i?>")
_COUNTS = {"": (1, 1), "?": (0, 1), "*": (0, 3), "+": (1, 3)}


class Model(NamedTuple):
    """A group of `,`, `|` or `&` over parts, or a reference to one rule by its number."""

    operator: str
    parts: tuple
    count: str = ""


class Rule(NamedTuple):
    name: str
    attributes: dict
    """Whether each is required."""
    model: Model | None
    mixed: bool


@dataclass
class RandomSchema:
    rules: list
    namespace: str

    @property
    def root(self):
        return self.rules[0].name

    @property
    def element_names(self):
        return sorted({rule.name for rule in self.rules})

    @property
    def attribute_names(self):
        return sorted({name for rule in self.rules for name in rule.attributes})

    def text(self, language):
        return {"dtd": _dtd, "xsd": _xsd, "rng": _rng}[language](self)

    def write(self, folder, language):
        path = folder / f"schema.{language}"
        path.write_text(self.text(language))
        return path

    def document(self, rng, *, fillers=True, size=40):
        """A valid document of about `size` elements at most."""
        return _Writer(self, rng, fillers, size).document()


def random_schema(rng, *, recursive=None, namespace=None, twins=False):
    """With `twins`, two rules share a name. A DTD can only declare that element ANY."""
    recursive = rng.random() < 0.5 if recursive is None else recursive
    namespace = rng.choice(["", "", NAMESPACE]) if namespace is None else namespace
    names = list(_NAMES[: rng.randint(4, 8)])
    if twins:
        names.append(rng.choice(names[1:-1]))
    rules = [_random_rule(rng, names, number, recursive) for number in range(len(names))]
    return RandomSchema(rules, namespace)


def _random_rule(rng, names, number, recursive):
    attributes = {name: rng.random() < 0.4 for name in _ATTRIBUTES if rng.random() < 0.3}
    later = range(number + 1, len(names))
    chosen = rng.sample(later, min(len(later), rng.randint(1, 3) + (number == 0)))
    if recursive and number and rng.random() < 0.5:
        chosen.append(rng.randint(1, number))
    # A name occurs once in a model, which makes it deterministic as DTD and XSD demand.
    chosen = list({names[each]: each for each in chosen}.values())
    rng.shuffle(chosen)
    if not chosen or (number > 1 and rng.random() < 0.25):
        return Rule(names[number], attributes, None, mixed=rng.random() < 0.75)
    kind = rng.random()
    if kind < 0.2:
        model = Model("|", tuple(Model("ref", (each,)) for each in chosen), "*")
    elif kind < 0.3:
        counts = ["?" if each <= number else rng.choice(["", "?"]) for each in chosen]
        model = Model("&", tuple(map(Model, ["ref"] * len(chosen), zip(chosen), counts)))
    else:
        model = _random_group(rng, chosen, number)
    return Rule(names[number], attributes, model, mixed=kind < 0.2)


def _random_group(rng, chosen, number):
    parts = []
    while chosen:
        taken = 2 if len(chosen) > 2 and rng.random() < 0.4 else 1
        some, chosen = chosen[:taken], chosen[taken:]
        if taken > 1:
            parts.append(_random_group(rng, some, number))
        else:  # A reference that leads back up is optional, so that documents can end.
            count = rng.choice(["?", "*"] if some[0] <= number else ["", "", "?", "*", "+"])
            parts.append(Model("ref", tuple(some), count))
    return Model(rng.choice(",,|"), tuple(parts), rng.choice(["", "", "", "", "?", "*", "+"]))


class _Writer:
    def __init__(self, schema, rng, fillers, size):
        self.schema, self.rng, self.fillers, self.room = schema, rng, fillers, size

    def document(self):
        xmlns = f' xmlns="{self.schema.namespace}"' if self.schema.namespace else ""
        return self.gap(_FILLERS[2:]) + self.element(0, xmlns) + self.gap(_FILLERS[2:])

    def gap(self, options=_FILLERS):
        return self.rng.choice(options) if self.fillers and self.rng.random() < 0.3 else ""

    def element(self, number, xmlns=""):
        rng, rule = self.rng, self.schema.rules[number]
        self.room -= 1
        attributes = "".join(
            f' {name}="{rng.choice(_VALUES)}"'
            for name, required in rule.attributes.items()
            if required or rng.random() < 0.5
        )
        parts = [*self.children(rule.model), ""] if rule.model else [""] * rule.mixed
        content = "".join(self.between(rule) + part for part in parts)
        return f"<{rule.name}{xmlns}{attributes}>{content}</{rule.name}>"

    def between(self, rule):
        if not rule.mixed:
            return self.gap()
        return self.rng.choice(("", *_WORDS)) + self.gap() + self.gap(_WORDS)

    def children(self, model):
        least, most = _COUNTS[model.count]
        for _ in range(self.rng.randint(least, most) if self.room > 0 else least):
            if model.operator == "ref":
                yield self.element(model.parts[0])
                continue
            parts = model.parts
            if model.operator != ",":
                parts = self.rng.sample(parts, 1 if model.operator == "|" else len(parts))
            for part in parts:
                yield from self.children(part)


def _dtd(schema):
    def content(model):
        if model.operator == "ref":
            return schema.rules[model.parts[0]].name + model.count
        if model.operator == "&":
            return content(Model("|", tuple(part._replace(count="") for part in model.parts), "*"))
        return f"({model.operator.join(map(content, model.parts))}){model.count}"

    lines = []
    for name in dict.fromkeys(rule.name for rule in schema.rules):
        rule, *twins = (each for each in schema.rules if each.name == name)
        attributes = dict.fromkeys(_ATTRIBUTES, False) if twins else rule.attributes
        if twins:
            model = "ANY"
        elif rule.model is None:
            model = "(#PCDATA)" if rule.mixed else "EMPTY"
        else:
            model = content(rule.model).replace("(", "(#PCDATA|", int(rule.mixed))
        lines.append(f"<!ELEMENT {name} {model}>")
        for attribute, required in attributes.items():
            use = "#REQUIRED" if required else "#IMPLIED"
            lines.append(f"<!ATTLIST {name} {attribute} CDATA {use}>")
    if schema.namespace:
        lines.append(f'<!ATTLIST {schema.root} xmlns CDATA #FIXED "{schema.namespace}">')
    return "\n".join(lines)


def _xsd(schema):
    def content(model):
        least, most = _COUNTS[model.count]
        occurs = f'minOccurs="{least}" maxOccurs="{1 if most == 1 else "unbounded"}"'
        if model.operator == "ref":
            (number,) = model.parts
            return f'<xs:element name="{schema.rules[number].name}" type="T{number}" {occurs}/>'
        tag = {",": "xs:sequence", "|": "xs:choice", "&": "xs:all"}[model.operator]
        return f"<{tag} {occurs}>{''.join(map(content, model.parts))}</{tag}>"

    target = f'targetNamespace="{schema.namespace}" xmlns="{schema.namespace}"'
    lines = [
        '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified"',
        f'{target if schema.namespace else ""}><xs:element name="{schema.root}" type="T0"/>',
    ]
    for number, rule in enumerate(schema.rules):
        lines.append(f'<xs:complexType name="T{number}" mixed="{str(rule.mixed).lower()}">')
        lines += [content(rule.model)] if rule.model else []
        for name, required in rule.attributes.items():
            use = "required" if required else "optional"
            lines.append(f'<xs:attribute name="{name}" type="xs:integer" use="{use}"/>')
        lines.append("</xs:complexType>")
    return "\n".join([*lines, "</xs:schema>"])


def _rng(schema):
    def wrapped(tag, text):
        return f"<{tag}>{text}</{tag}>" if tag else text

    def content(model):
        if model.operator == "ref":
            body = f'<ref name="T{model.parts[0]}"/>'
        else:
            tag = {",": "group", "|": "choice", "&": "interleave"}[model.operator]
            body = wrapped(tag if model.parts[1:] else "", "".join(map(content, model.parts)))
        return wrapped(
            {"?": "optional", "*": "zeroOrMore", "+": "oneOrMore"}.get(model.count), body
        )

    lines = [f'<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="{schema.namespace}">']
    lines.append('<start><ref name="T0"/></start>')
    for number, rule in enumerate(schema.rules):
        lines.append(f'<define name="T{number}"><element name="{rule.name}">')
        for name, required in rule.attributes.items():
            lines.append(wrapped("" if required else "optional", f'<attribute name="{name}"/>'))
        body = content(rule.model) if rule.model else "<empty/>"
        lines += [wrapped("mixed" if rule.mixed else "", body), "</element></define>"]
    return "\n".join([*lines, "</grammar>"])
