"""The typing rules: one function for each kind of expression."""
