"""What may be written at the cursor. `complete` chooses among the kinds, and each has a file."""
