"""Generated modules of ten-line functions that call one another."""

import random
from pathlib import Path
from string import Template

FUNCTIONS_IN_A_FILE = 20

# Each takes nodes and a number. $first is the function before it, and $second any earlier one.
_SHAPES = """\
declare function $name($$items as element()*, $$limit as xs:integer) as element(list) {
  let $$count := count($first($$items, $$limit + $number))
  return <list size="{$$count}">{
    for $$item at $$position in $$items
    where $$position le $$limit and exists($$item/@id)
    order by string($$item/title)
    return <entry id="{$$item/@id}">{ $second($$item/part, $$position) }</entry>
  }</list>
};

declare function $name($$items, $$limit) {
  let $$names := for $$item in $$items return normalize-space($$item/name[1])
  let $$label := concat("group-$number-", string-join($$names, ", "))
  return
    if (string-length($$label) gt $$limit)
    then <long>{ substring($$label, 1, 10) }</long>
    else if (empty($first($$items, 1))) then <none/>
    else <short count="{ count($second($$items, $$limit)) }">{ $$label }</short>
};

declare function $name($$items as node()*, $$limit as xs:integer) as xs:double {
  let $$prices := $$items//price[. castable as xs:decimal]
  let $$total := sum(for $$price in $$prices return number($$price) * $number)
  let $$options := map { "limit": $$limit, "total": $$total }
  return
    if (exists($first($$items/*, $$limit - 1)))
    then $$options?total div 2
    else $$total + count($second($$items/*, $$options?limit))
};

declare function $name($$items as node()*, $$limit as xs:integer) as item()* {
  for $$item in $$items
  return typeswitch ($$item)
    case element(section) return <div class="s$number">{ $first($$item, $$limit) }</div>
    case element(para) return <p>{ count($second($$item/*, $$limit + 1)) }</p>
    case element(note) return <aside>{ string($$item/@kind) }</aside>
    case text() return upper-case($$item)
    default return ()
};

"""
_TEMPLATES = [Template(f"{shape}\n\n") for shape in _SHAPES.strip().split("\n\n")]
_SECTION = Template("""\
<section id="s$number">{
  let $$count := count($$items[@group = "g$number"])
  return <list size="{$$count}">{
    for $$item at $$position in $$items
    where $$position le $$limit + $number and exists($$item/@id)
    order by string($$item/title)
    return <entry id="{$$item/@id}">{ normalize-space($$item/name[1]) }</entry>
  }</list>
}</section>

""")
_LEAF = "declare function {}:f0($items, $limit) {{ subsequence($items, 1, $limit) }};\n\n"


def functions(count, prefix="local", start=None):
    """`start` is what the first of them calls, if not a function of their own."""
    chance = random.Random(count)
    texts = [_LEAF.format(prefix)]
    for number in range(1, count):
        texts.append(
            _TEMPLATES[number % len(_TEMPLATES)].substitute(
                name=f"{prefix}:f{number}",
                first=start if start and number == 1 else f"{prefix}:f{number - 1}",
                second=f"{prefix}:f{chance.randrange(number)}",
                number=number,
            )
        )
    return "".join(texts)


def main_module(count):
    return f'xquery version "3.1";\n\n{functions(count)}local:f{count - 1}(<item id="1"/>, 3)\n'


def query_body(count):
    """A page of ten-line sections, with no declaration to divide it."""
    sections = "".join(_SECTION.substitute(number=number) for number in range(count))
    return f"let $items := /catalogue/item\nlet $limit := 3\nreturn <page>\n{sections}</page>\n"


def write_project(folder: Path, files):
    """Libraries, each of which imports an earlier one."""
    folder.mkdir(parents=True)
    for number in range(files):
        head, parent = f'module namespace m = "urn:m{number}";\n', (number - 1) // 2
        if number:
            head += f'import module namespace p = "urn:m{parent}" at "m{parent}.xqm";\n'
        start = f"p:f{FUNCTIONS_IN_A_FILE - 1}" if number else None
        (folder / f"m{number}.xqm").write_text(head + functions(FUNCTIONS_IN_A_FILE, "m", start))
    return folder
