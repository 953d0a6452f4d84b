(: A misspelt step selects nothing, and no engine complains.
   No directive is needed here: the document names its own DTD. :)
<authors>{
  distinct-values(doc("library.xml")//book/auther)
}</authors>
