"""One file for each rule, or for each topic of the W3C codes: what it finds, why, and the fix."""
