"""Text to tree: lexer, driver, recovery and incremental reparse."""
