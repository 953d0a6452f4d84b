"""A limit on work, counted in steps so that the same input always gets the same answer."""

from dataclasses import dataclass


@dataclass(slots=True)
class Budget:
    limit: int
    spent: int = 0
    widened: bool = False
    """Whether some answer was made less precise to save work."""

    def allows(self, steps: int) -> bool:
        """Whether there is room for more work. If not, the caller widens."""
        if self.spent + steps <= self.limit:
            return True
        self.widened = True
        return False
