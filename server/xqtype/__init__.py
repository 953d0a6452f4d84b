"""A type checker and language server for XQuery. There is no public Python API."""
