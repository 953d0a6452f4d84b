(: xqtype: schema "library.dtd" :)

(: The W3C rule for `for` forgets the order and the number of the shelves. μXQ+ keeps both. :)
for $shelf in /library/*
return $shelf
