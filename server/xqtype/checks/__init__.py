"""Rules that turn recorded facts into findings."""
