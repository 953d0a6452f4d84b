"""Built-in functions whose result follows their arguments."""
