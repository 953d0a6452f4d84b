"""Which `typeswitch` case the nodes of real documents take, decided by type ranks."""
