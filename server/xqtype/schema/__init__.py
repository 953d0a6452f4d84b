"""Schema languages and sample documents, each read into the same tree grammar."""
