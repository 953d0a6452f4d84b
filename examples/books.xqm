module namespace books = "urn:example:books";

(:~
 : Whether a book is known to have come out before a year.
 : @param $book a book, with or without a year
 :)
declare function books:published-before($book as element(book), $year as xs:integer) as xs:boolean {
  $book/year < $year
};
