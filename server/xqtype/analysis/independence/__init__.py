"""Whether an update can change the result of a query."""
