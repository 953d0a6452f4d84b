"""XML Schema 1.0 and 1.1, read through xmlschema."""
