"""LP and MPS files, read by HiGHS: integer variables, linear constraints, and an objective that may be quadratic.

HiGHS only reads the file here. It never solves it.
"""

from __future__ import annotations

import math
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..logic.decimals import as_written
from ..logic.helpers import every
from ..support.files import PathLike, absolute, read_text
from ..support.messages import plural, shorten, warn
from .objective import Term, check_terms, in_whole_units, objective, product_term
from .statement import Values, ValueStatement
from .variables import Variable, check_search_bits

MAX_CHARACTERS = 10_000_000
LARGEST_EXACT = 2**53  # HiGHS holds floats
TOLERANCE = Fraction(1, 10**7)  # by which a constraint may be broken, as in solvers: 3 * 0.333333333 is then 1
SMALLEST_COEFFICIENT = 1e-12  # the least that HiGHS keeps

_LP_START = re.compile(r"(?im)^[ \t]*(min|max)(imi[sz]e|imum)?\b")
_LP_SECTION = r"(?:bounds?|gen(?:erals?)?|integers?|bin(?:ary|aries)?|semi(?:s|-continuous)?|sos|end)"
_LP_BINARIES = re.compile(rf"(?is)(?<!\S)bin(?:ary|aries)?\s(.*?)(?<!\S)(?={_LP_SECTION}(?!\S))")
_MPS_MAXIMISES = re.compile(r"(?im)^(\*\s*SENSE:\s*|[ \t]*OBJSENSE\s+)MAX")  # HiGHS misses both; the first is PuLP's
_LP_FAULTS = {
    r"(?im)^[ \t]*(min|max)\w*[ \t]*:.*;": "It seems to be in lp_solve's format, and CPLEX's is needed.",
    r"(?i)(?<!end)(?<=\S)\s*\Z": "Its last word is not End. Is it cut short?",
    r"(?im)^[ \t]*(sos|lazy constraints|user cuts|general constraints)\b|->": (
        "It has SOS, lazy, indicator or general constraints, and only plain linear ones are read."
    ),
    r"\]\s*[<>=]": "It has a quadratic constraint, and only linear ones are read.",
}


def read_file(path: PathLike, *, encoding: str | None) -> ValueStatement:
    text = read_text(path, encoding=encoding, report_guess=True)
    return read(text, Path(path).name, {"model": absolute(path), "encoding": encoding})


def read(text: str, name: str, origin: dict[str, Any]) -> ValueStatement:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} is longer than the limit of {MAX_CHARACTERS:,} characters for a model.")
    text = text.replace("\u2212", "-")
    is_mps = all(re.search(rf"(?im)^[ \t]*{section}[ \t]*$", text) for section in ("ROWS", "COLUMNS"))
    plain, written = (text, {}) if is_mps else _in_plain_names(_bare(text))
    model = _read_mps(text, name) if is_mps else _read_lp(plain, name)
    lp = model.lp_
    names = [written.get(column, column) for column in lp.col_names_]
    check_search_bits(len(names))
    check_terms(max(len(lp.a_matrix_.value_), len(model.hessian_.value_)), name)
    binaries = set() if is_mps else {word for found in _LP_BINARIES.findall(_bare(text)) for word in found.split()}
    slacks = _range_slacks(model)
    variables, fixed = _variables(lp, names, slacks, binaries, name)

    def term(coefficient: float, *columns: int) -> Term:
        factors = [names[column] for column in columns]
        weight = _exact(coefficient, name) * math.prod(fixed[factor] for factor in factors if factor in fixed)
        return product_term(weight, *(factor for factor in factors if factor not in fixed))

    terms = [term(lp.offset_), *(term(cost, column) for column, cost in enumerate(lp.col_cost_) if cost)]
    for row, column, entry in _entries(model.hessian_):  # the lower triangle of Q, in x^T Q x / 2
        whole = term(entry, row, column)
        terms.append(whole._replace(weight=whole.weight / 2) if row == column else whole)
    rows: list[list[Term]] = [[] for _ in range(lp.num_row_)]
    lower, upper = lp.row_lower_, lp.row_upper_
    for row, column, entry in _entries(lp.a_matrix_):
        if column in slacks:
            least, most = sorted(entry * bound for bound in slacks[column])
            lower[row], upper[row] = lower[row] - most, upper[row] - least
        else:
            rows[row].append(term(entry, column))
    constraints = list(map(_constraint, rows, lower, upper))

    statement = objective(
        f"{name}: {plural(len(variables), 'variable')}, {plural(len(rows), 'constraint')}",
        variables,
        terms,
        allowed=lambda values: every(holds(values) for holds in constraints),
        maximize=lp.sense_.name == "kMaximize" or (is_mps and bool(_MPS_MAXIMISES.search(text))),
        origin=origin,
    )
    return replace(statement, read_again=partial(read, text, name, origin))


def _exact(number: float, name: str) -> Fraction:
    if not abs(number) < LARGEST_EXACT:
        raise InputError(f"{name} holds the number {number:g}, which is too large to be read exactly.")
    return as_written(number)


def _entries(matrix: Any) -> Iterator[tuple[int, int, float]]:
    """Yield the row, column and value of each entry of a matrix that is stored column by column."""
    starts, rows, entries = matrix.start_, matrix.index_, matrix.value_
    for column in range(len(starts) - 1):
        for place in range(starts[column], starts[column + 1]):
            yield rows[place], column, entries[place]


def _range_slacks(model: Any) -> dict[int, tuple[float, float]]:
    """docplex and Gurobi write ``1 <= a + b <= 2`` as an equation with a variable Rg... Return the bounds of those."""
    lp = model.lp_
    uses = Counter(column for _, column, _ in _entries(lp.a_matrix_))
    squared = {place for *places, entry in _entries(model.hessian_) if entry for place in places}
    columns = enumerate(zip(lp.col_names_, _kinds(lp), lp.col_cost_, zip(lp.col_lower_, lp.col_upper_)))
    return {
        column: bounds
        for column, (label, kind, cost, bounds) in columns
        if label.startswith("Rg") and kind == "kContinuous" and uses[column] == 1 and not cost and column not in squared
    }


def _kinds(lp: Any) -> list[str]:
    return [kind.name for kind in lp.integrality_] or ["kContinuous"] * lp.num_col_


def _variables(
    lp: Any, names: list[str], slacks: Collection[int], binaries: set[str], name: str
) -> tuple[list[Variable], dict[str, Fraction]]:
    """Return the variables, and the continuous ones that are fixed: exporters write a constant as one of those."""
    variables = []
    fixed = {}
    for number, (column, kind, lower, upper) in enumerate(zip(names, _kinds(lp), lp.col_lower_, lp.col_upper_)):
        if number in slacks:
            continue
        place = f"{name}: the variable {shorten(column)!r}"
        if column in binaries:  # HiGHS would keep any wider bounds
            lower, upper = max(lower, 0), min(upper, 1)
        if kind == "kContinuous" and lower == upper:
            fixed[column] = _exact(lower, name)
        elif kind != "kInteger":
            what = "continuous" if kind == "kContinuous" else "semi-continuous"
            raise InputError(f"{place} is {what}, and a search needs integers. Declare it as binary or as an integer.")
        elif not lower > -LARGEST_EXACT or not upper < LARGEST_EXACT:
            side = "a lower" if upper < LARGEST_EXACT else "an upper"
            raise InputError(f"{place} is unbounded, and a search needs a range. Give it {side} bound.")
        elif math.ceil(lower) > math.floor(upper):
            raise InputError(f"{place} has no whole value between its bounds, {lower:g} and {upper:g}.")
        else:
            variables.append(Variable(column, math.ceil(lower), math.floor(upper)))
    return variables, fixed


def _constraint(terms: list[Term], lower: float, upper: float) -> Callable[[Values], Any]:
    """Divide the row by what its weights share, so that ``-2 a - 2 b = -2`` is seen to count bits."""
    shared = Fraction(
        math.gcd(*(term.weight.numerator for term in terms)) or 1,
        math.lcm(*(term.weight.denominator for term in terms)),
    )
    if all(term.weight <= 0 for term in terms):
        terms = [term._replace(weight=-term.weight) for term in terms]
        lower, upper = -upper, -lower
    total, _ = in_whole_units([term._replace(weight=term.weight / shared) for term in terms])
    least = math.ceil((as_written(lower) - TOLERANCE) / shared) if math.isfinite(lower) else None
    most = math.floor((as_written(upper) + TOLERANCE) / shared) if math.isfinite(upper) else None

    def holds(values: Values) -> Any:
        value = total(values)
        if least is not None and least == most:
            return value == least
        return every([least is None or value >= least, most is None or value <= most])

    return holds


def _bare(text: str) -> str:
    """Return an LP file without its comments."""
    return re.sub(r"\\.*", "", text)


def _in_plain_names(text: str) -> tuple[str, dict[str, str]]:
    """Replace names such as Gurobi's x[0,1], which HiGHS cannot read. Return the text, and what each was."""
    plain: dict[str, str] = {}

    def replaced(match: re.Match[str]) -> str:
        return plain.setdefault(match[0], f"indexed_name_{len(plain)}_")

    text = re.sub(r"(?<![^\W\d])[^\W\d][\w.]{0,255}(\[[^\s\[\]]+\])+[\w.]*", replaced, text)
    return text, {new: old for old, new in plain.items()}


def _read_lp(bare: str, name: str) -> Any:
    start = _LP_START.search(bare)
    if start is None:
        raise InputError(f"{name} is neither an LP file, which has Minimize or Maximize, nor MPS, which has ROWS.")
    if above := bare[: start.start()].strip():
        raise InputError(f"{name}: {shorten(above)!r} stands above the objective. Start a comment with a backslash.")
    model = _by_highs(re.sub(r"(?im)^([ \t]*subject to)[ \t]*:", r"\1", bare), name, "lp")
    if model is not None:
        return model
    usual = (
        "HiGHS gives no line. Check that each constraint has its variables on the left and one number on the right, "
        "that products stand in [ ], and that decimals take a point."
    )
    cause = next((cause for pattern, cause in _LP_FAULTS.items() if re.search(pattern, bare)), usual)
    raise InputError(f"{name} cannot be read as an LP file. {cause}")


def _read_mps(text: str, name: str) -> Any:
    if not re.search(r"(?im)^[ \t]*ENDATA\b", text):
        raise InputError(f"{name} lacks its last line, ENDATA. Is it cut short?")
    if re.search(r"(?im)^(QCMATRIX|SOS|INDICATORS)\b", text):
        raise InputError(f"{name} has quadratic, SOS or indicator constraints, and only plain linear ones are read.")
    model = _by_highs(text, name, "mps")
    if model is None:
        raise InputError(f"{name} cannot be read as an MPS file. Keywords take capitals, and decimals a point.")
    return model


def _by_highs(text: str, name: str, suffix: str) -> Any:
    """Return None if it cannot read the text. It tells the format from a file's name, and takes UTF-8 only."""
    import highspy

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        plain, log = Path(folder, f"model.{suffix}"), Path(folder, "log")
        plain.write_text(text + "\n", encoding="utf-8")
        highs = highspy.Highs()
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("log_file", str(log))
        highs.setOptionValue("small_matrix_value", SMALLEST_COEFFICIENT)
        if highs.readModel(str(plain)) == highspy.HighsStatus.kError:
            return None
        remarks = re.findall(r"(?m)^WARNING:\s*(.*)", log.read_text(encoding="utf-8", errors="replace"))
    for remark in dict.fromkeys(remarks):
        if "ignor" in remark.lower():
            raise InputError(f"{name} would be misread. HiGHS says: {shorten(remark, 160)}.")
        warn(f"{name}: {shorten(remark, 160)}.")
    return highs.getModel()
