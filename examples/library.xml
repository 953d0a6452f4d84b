<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE library SYSTEM "library.dtd">
<library>
  <fiction>
    <book id="b1" lang="en">
      <title>Frankenstein</title>
      <author>Mary Shelley</author>
      <year>1818</year>
    </book>
  </fiction>
  <science>
    <book id="b2">
      <title>On the Origin of Species</title>
      <author>Charles Darwin</author>
      <year>1859</year>
      <chapter><title>Variation under Domestication</title></chapter>
    </book>
  </science>
  <history/>
</library>
