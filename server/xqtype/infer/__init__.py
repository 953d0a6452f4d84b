"""Type inference: one walk over the core, under the W3C, μXQ+ or hybrid rules."""
