"""What XQuery does to values, lifted to types. Nothing here knows of expressions."""
