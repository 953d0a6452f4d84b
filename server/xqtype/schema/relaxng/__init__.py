"""RELAX NG, in its XML and compact syntax."""
