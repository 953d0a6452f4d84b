"""The built-in functions, as data."""
