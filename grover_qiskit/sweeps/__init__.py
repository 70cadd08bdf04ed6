"""Many searches as one table."""

from .planning import sweep

__all__ = ["sweep"]
