"""Hidden subgroups: Simon's problem, order finding, discrete logarithms and factoring."""

from .algorithms.subgroups.discrete_log import discrete_log
from .algorithms.subgroups.factoring import factor
from .algorithms.subgroups.hidden_subgroup import hidden_subgroup
from .algorithms.subgroups.order_finding import order
from .algorithms.subgroups.simon import simon

__all__ = ["discrete_log", "factor", "hidden_subgroup", "order", "simon"]
