"""What a search would take on a surface-code machine, and when that beats trying every input. All in closed form.

A logical qubit is a *patch* of 2 d^2 - 1 physical qubits, where d is the code distance. A *step* is d cycles of the
code, and a patch fails in one step with chance 0.1 (p / 0.01)^((d + 1) / 2). The distance is the least that keeps
all patches together, over all steps, within their share of the failure budget.

Clifford gates take no time of their own. Toffolis run one after another, and each uses up a magic state. Gidney and
Fowler's factory (arXiv:1812.01238) covers 12 by 6 patches and makes one such state every 5.5 steps, so two factories
keep up with a Toffoli every three steps.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from ..analysis.results.inspection import Assumptions, BreakEven, FaultTolerant, TimesAtSize
from ..errors import InputError
from ..support.options import option

THRESHOLD = 0.01
FAILURE_AT_THRESHOLD = 0.1
STEPS_PER_TOFFOLI = 3
FACTORIES = 2
PATCHES_PER_FACTORY = 12 * 6
ROUTING_FACTOR = 2  # each patch has a free one beside it, through which it reaches the others
LOGICAL_SHARE = 0.5  # of the failure budget; the rest is for faulty magic states
LEAST_DISTANCE = 3
CURVE_POINTS = 120
CURVE_MARGIN = 1.25  # the curves go this far beyond the search and the break-even, in bits


@dataclass(frozen=True, kw_only=True)
class Iteration:
    """What one Grover iteration takes."""

    qubits: int
    toffolis: int
    depth: int


@dataclass(frozen=True, kw_only=True)
class Machine:
    code_distance: int
    physical_qubits: int
    seconds: float


def machine(qubits: int, toffolis: float, assumed: Assumptions) -> Machine:
    """Return the machine for one circuit of so many logical qubits and Toffolis."""
    patches = ROUTING_FACTOR * (qubits + FACTORIES * PATCHES_PER_FACTORY)
    steps = STEPS_PER_TOFFOLI * max(toffolis, 1)
    log_allowed = math.log(LOGICAL_SHARE * assumed.failure_budget / FAILURE_AT_THRESHOLD) - math.log(patches * steps)
    exponent = math.ceil(log_allowed / math.log(assumed.error_rate / THRESHOLD))
    distance = max(LEAST_DISTANCE, 2 * exponent - 1)
    return Machine(
        code_distance=distance,
        physical_qubits=patches * (2 * distance**2 - 1),
        seconds=steps * distance * assumed.cycle_time,
    )


def factories_suffice(toffolis: float, assumed: Assumptions) -> bool:
    """Their two rounds of distillation turn an error p into 35 p^3, and then an error q into 28 q^2."""
    faulty_state = 28 * (35 * assumed.error_rate**3) ** 2
    return toffolis * faulty_state <= (1 - LOGICAL_SHARE) * assumed.failure_budget


def break_even_steps(quantum_step: float, classical_step: float, cores: int) -> float:
    """Return the K at which K quantum steps take as long as K^2 classical ones, shared among the cores.

    This is the break-even of Babbush et al. (arXiv:2011.04149), and it takes K quantum steps of time.
    """
    return cores * quantum_step / classical_step


@dataclass(frozen=True, kw_only=True)
class _Race:
    """The same oracle and number of solutions at any size. Its size is given as K = (pi / 4) sqrt(N / M)."""

    iteration: Iteration
    assumed: Assumptions
    solutions: int
    classical_step: float  # K^2 of these is the mean time for one core to find a solution

    @property
    def longest_run(self) -> float:
        """The most iterations that fit under the limit on depth."""
        return math.inf if self.assumed.max_depth is None else self.assumed.max_depth // self.iteration.depth

    def size_at(self, bits: float) -> float:
        return float(math.pi / 4 * 2 ** ((bits - math.log2(self.solutions)) / 2))

    def bits_at(self, size: float) -> float:
        return 2 * math.log2(4 / math.pi * size) + math.log2(self.solutions)

    def quantum_step(self, size: float) -> float:
        """Return the seconds of one iteration. A longer run needs a larger distance, and so a slower step."""
        run = max(1, min(size, self.longest_run))
        return machine(self.iteration.qubits, run * self.iteration.toffolis, self.assumed).seconds / run

    def quantum_seconds(self, size: float) -> float:
        """Cutting the runs to 1/c of their length takes c^2 of them, and so c times as long on one machine."""
        cut = max(1, size / self.longest_run)
        return max(1, size) * cut * self.quantum_step(size)

    def classical_seconds(self, size: float) -> float:
        return size * size * self.classical_step / self.assumed.cores

    def break_even(self) -> BreakEven | None:
        """Return None where the runs are too short ever to win: beyond their limit, both times grow alike."""
        size, needed = 0.0, 1.0
        while needed > size * (1 + 1e-9):  # the step slows down as the size grows, but only by its logarithm
            size = needed
            needed = break_even_steps(self.quantum_step(size), self.classical_step, self.assumed.cores)
        if size > self.longest_run:
            return None
        return BreakEven(bits=round(self.bits_at(size), 1), seconds=_rounded(self.quantum_seconds(size)))

    def curve(self, top_bits: float) -> tuple[TimesAtSize, ...]:
        first = math.log2(self.solutions) + 1
        points = []
        for place in range(CURVE_POINTS + 1):
            bits = first + (max(top_bits, first + 1) - first) * place / CURVE_POINTS
            quantum, classical = self.quantum_seconds(self.size_at(bits)), self.classical_seconds(self.size_at(bits))
            if math.isfinite(quantum + classical):
                points.append(TimesAtSize(round(bits, 2), _rounded(quantum), _rounded(classical)))
        return tuple(points)


def fault_tolerant(
    iteration: Iteration, assumed: Assumptions, *, iterations: int, bits: int, candidates: int, solutions: int
) -> FaultTolerant:
    """Return the machine for so many iterations, and the race to a solution between one machine and the cores."""
    mean_checks = (candidates + 1) / (solutions + 1)
    size = math.pi / 4 * math.sqrt(2**bits / solutions)
    classical_step = mean_checks / size**2 / assumed.classical_rate
    race = _Race(iteration=iteration, assumed=assumed, solutions=solutions, classical_step=classical_step)
    if race.longest_run < 1:
        raise InputError(f"{option('max_depth')} is less than the depth of one iteration, {iteration.depth:,}.")
    quantum, classical = race.quantum_seconds(size), race.classical_seconds(size)
    if not math.isfinite(quantum + classical):
        raise InputError("This search would take over 10^308 seconds, which is too long to write as a number.")

    run = int(min(iterations, race.longest_run))
    needed = machine(iteration.qubits, run * iteration.toffolis, assumed)
    break_even = race.break_even()
    return FaultTolerant(
        logical_qubits=iteration.qubits,
        code_distance=needed.code_distance,
        physical_qubits=needed.physical_qubits,
        seconds=_rounded(needed.seconds),
        machines=math.ceil(Fraction(iterations, run) ** 2) if run else 1,
        iterations_per_machine=run,
        factories_suffice=factories_suffice(run * iteration.toffolis, assumed),
        quantum_seconds=_rounded(quantum),
        classical_seconds=_rounded(classical),
        is_faster=quantum < classical,
        break_even=break_even,
        assumptions=assumed,
        model=_model(),
        curve=race.curve(CURVE_MARGIN * max(bits, break_even.bits if break_even else 0)),
    )


def _model() -> dict[str, str]:
    return {
        "Code": f"a surface code, with a patch of 2 d^2 - 1 qubits for each logical qubit; a patch fails in d cycles "
        f"with chance {FAILURE_AT_THRESHOLD} (p / {THRESHOLD})^((d + 1) / 2)",
        "Layout": f"{FACTORIES} magic-state factories of {PATCHES_PER_FACTORY} patches each; "
        f"routing multiplies all patches by {ROUTING_FACTOR}",
        "Speed": f"one Toffoli at a time, in {STEPS_PER_TOFFOLI} d cycles; Clifford gates take no time",
    }


def _rounded(seconds: float) -> float:
    """The model is rough, so more digits would be false."""
    return float(f"{seconds:.3g}")
