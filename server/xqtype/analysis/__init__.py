"""What a query reads and what an update changes."""
