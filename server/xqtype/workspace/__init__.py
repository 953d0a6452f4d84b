"""Files, configuration, imports, caches and invalidation."""
