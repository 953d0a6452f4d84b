"""Turns the syntax tree of one unit into the core language, with a file for each topic."""
