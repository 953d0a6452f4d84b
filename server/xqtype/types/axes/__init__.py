"""The type of a step along each axis, by the chain that led to the node."""
