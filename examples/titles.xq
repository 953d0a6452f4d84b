(: xqtype: schema "library.dtd" :)

(: The schema is not recursive, so `xqtype inline` turns this recursion into plain loops. :)
declare function local:titles($node as node()) as element(title)* {
  typeswitch ($node)
    case element(title) return $node
    case element() return for $child in $node/* return local:titles($child)
    default return ()
};

local:titles(/library/science)
