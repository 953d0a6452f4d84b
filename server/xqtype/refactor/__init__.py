"""Rewrites, as text edits."""
