"""Streams a document through a projector."""
