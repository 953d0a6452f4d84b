"""What a query reads and what an update changes, as chains through the schema."""
