"""Syntax lowered to a small language with names resolved."""
