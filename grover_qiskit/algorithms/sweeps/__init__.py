"""Many searches as one table."""

from .run import sweep

__all__ = ["sweep"]
