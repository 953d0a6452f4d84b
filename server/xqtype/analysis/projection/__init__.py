"""What must be kept of a document so that some queries cannot tell the difference."""
