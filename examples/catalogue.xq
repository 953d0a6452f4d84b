(: xqtype: schema "library.dtd" :)
import module namespace books = "urn:example:books" at "books.xqm";

(: The result has to keep this shape: leave out the title, and the check fails. :)
(: xqtype: expect catalogue[entry[attribute(id), element(title), element(author)+]*] :)
<catalogue>{
  for $book in //book
  where books:published-before($book, 1900)
  return <entry id="{$book/@id}">{$book/title, $book/author}</entry>
}</catalogue>
