"""What a search would take on a surface-code machine, and when that beats trying every input. All in closed form.

A logical qubit is a *patch* of 2 d^2 - 1 physical qubits, where d is the code distance. A *step* is d cycles of the
code, and a patch fails in one step with chance 0.1 (p / 0.01)^((d + 1) / 2). The distance is the least that keeps
all patches together, over all steps, within their share of the failure budget.

Clifford gates take no time of their own. Toffolis run one after another, and each uses up a magic state. Gidney and
Fowler's factory (arXiv:1812.01238) covers 12 by 6 patches and makes one such state every 5.5 steps, so two factories
keep up with a Toffoli every three steps. Its two rounds of distillation turn an error p into 28 (35 p^3)^2. Where that
is not enough, more rounds go in front, and each is taken to double the factory.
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
LEAST_ROUNDS = 2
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
    distillation_rounds: int
    physical_qubits: int
    seconds: float


def machine(qubits: int, toffolis: float, assumed: Assumptions) -> Machine:
    """Return the machine for one circuit of so many logical qubits and Toffolis."""
    rounds = _distillation_rounds(toffolis, assumed)
    patches = ROUTING_FACTOR * (qubits + FACTORIES * PATCHES_PER_FACTORY * 2 ** (rounds - LEAST_ROUNDS))
    steps = STEPS_PER_TOFFOLI * max(toffolis, 1)
    log_allowed = math.log(LOGICAL_SHARE * assumed.failure_budget / FAILURE_AT_THRESHOLD) - math.log(patches * steps)
    exponent = math.ceil(log_allowed / math.log(assumed.error_rate / THRESHOLD))
    distance = max(LEAST_DISTANCE, 2 * exponent - 1)
    return Machine(
        code_distance=distance,
        distillation_rounds=rounds,
        physical_qubits=patches * (2 * distance**2 - 1),
        seconds=steps * distance * assumed.cycle_time,
    )


def _distillation_rounds(toffolis: float, assumed: Assumptions) -> int:
    """The last round turns an error q into 28 q^2, and each one before it into 35 q^3."""
    rounds = LEAST_ROUNDS
    error = 35 * assumed.error_rate**3
    while toffolis * 28 * error**2 > (1 - LOGICAL_SHARE) * assumed.failure_budget:
        rounds += 1
        error = 35 * error**3
    return rounds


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

    @property
    def one_check(self) -> float:
        """No number of cores is quicker than this."""
        return 1 / self.assumed.classical_rate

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
        return max(self.one_check, size * size * self.classical_step / self.assumed.cores)

    def break_even(self) -> BreakEven | None:
        """Return None where the runs are too short ever to win: beyond their limit, both times grow alike."""
        size, needed = 0.0, 1.0
        while needed > size * (1 + 1e-9):  # the step slows down as the size grows, but only by its logarithm
            size = needed
            needed = break_even_steps(self.quantum_step(size), self.classical_step, self.assumed.cores)
        if size > self.longest_run:
            return None
        seconds = self.quantum_seconds(size)
        bits = round(self.bits_at(size), 1) if size > 1 and seconds > self.one_check else 0.0
        return BreakEven(bits=bits, seconds=_rounded(seconds))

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
    iteration: Iteration,
    assumed: Assumptions,
    *,
    iterations: int,
    best: int,
    bits: int,
    candidates: int,
    solutions: int,
) -> FaultTolerant:
    """Return the machine for so many iterations, and the race between one machine at the best number and the cores."""
    size = math.pi / 4 * math.sqrt(2**bits / solutions)
    classical_step = candidates / (solutions + 1) / size**2 / assumed.classical_rate
    race = _Race(iteration=iteration, assumed=assumed, solutions=solutions, classical_step=classical_step)
    if race.longest_run < 1:
        raise InputError(f"{option('max_depth')} is less than the depth of one iteration, {iteration.depth:,}.")
    quantum = race.quantum_seconds(best) if best else machine(iteration.qubits, 0, assumed).seconds
    classical = race.classical_seconds(size)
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
        distillation_rounds=needed.distillation_rounds,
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
        "Layout": f"{FACTORIES} magic-state factories of {PATCHES_PER_FACTORY} patches each, doubled for each "
        f"round of distillation beyond {LEAST_ROUNDS}; routing multiplies all patches by {ROUTING_FACTOR}",
        "Speed": f"one Toffoli at a time, in {STEPS_PER_TOFFOLI} d cycles; Clifford gates take no time",
    }


def _rounded(seconds: float) -> float:
    """The model is rough, so more digits would be false."""
    return float(f"{seconds:.3g}")
