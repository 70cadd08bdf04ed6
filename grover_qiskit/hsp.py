"""Hidden subgroups: Simon's problem, order finding, discrete logarithms and factoring."""

from .algorithms.subgroups.factoring import factor, order
from .algorithms.subgroups.hidden_subgroup import discrete_log, hidden_subgroup, simon

__all__ = ["discrete_log", "factor", "hidden_subgroup", "order", "simon"]
