"""Regular tree types, subtyping with witnesses, type ranks and the notation."""
