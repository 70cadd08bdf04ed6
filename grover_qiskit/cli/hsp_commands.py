"""Commands for hidden subgroups."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import grover_qiskit as gq

from ..errors import InputError
from .hardware_options import HardwareOptions
from .options import BackendName, Plot, Report, SearchQubits, Seed, Shots, Var, items, option
from .output import Output, Pictures
from .problem_options import variables

Expr = Annotated[str | None, option("The function, as an integer expression.", metavar="TEXT", panel="Problem")]
OwnOracleFile = Annotated[
    Path | None, option("Or your own circuit, which writes f(x) beside x.", metavar="FILE", panel="Problem")
]
BatchShots = Annotated[
    int, option("Shots in each batch. Under noise there is one batch, and 4 stands for 4,096.", metavar="N")
]


@dataclass(frozen=True)
class RunOptions:
    backend: BackendName = "auto"
    seed: Seed = None
    plot: Plot = None
    report: Report = None


def _call(
    name: str, *arguments: Any, shots: int, run: RunOptions, hardware: HardwareOptions, output: Output, **options: Any
) -> int:
    from .. import hsp

    pictures = Pictures(run.plot, run.report)
    call = partial(getattr(hsp, name), *arguments, shots=shots, seed=run.seed, **options)
    return output.deliver(hardware.call(call, run.backend), pictures=pictures)


def simon(
    run: RunOptions,
    hardware: HardwareOptions,
    output: Output,
    bits: Annotated[str | None, typer.Argument(metavar="[SECRET]", help="The same as --secret.")] = None,
    secret: Annotated[
        str | None, option("A bit string to hide in a function.", metavar="BITS", panel="Problem")
    ] = None,
    expr: Expr = None,
    var: Var = None,
    oracle: OwnOracleFile = None,
    search_qubits: SearchQubits = None,
    shots: Shots = 1024,
) -> int:
    """Find Simon's secret: the s with f(x) = f(x XOR s)."""
    if sum(given is not None for given in (bits, secret, expr, oracle)) != 1:
        raise InputError(
            "Give one of: a secret, as in `grover hsp simon 110`, a function with --expr and --var, or --oracle."
        )
    hidden = (bits or secret or oracle) if expr is None else gq.Function.from_expression(expr, **variables(var))
    return _call(
        "simon",
        hidden,
        search_qubits=items(search_qubits) or None,
        shots=shots,
        run=run,
        hardware=hardware,
        output=output,
    )


def order(
    base: Annotated[int, typer.Argument(metavar="A")],
    modulus: Annotated[int, typer.Argument(metavar="N")],
    run: RunOptions,
    hardware: HardwareOptions,
    output: Output,
    shots: BatchShots = 4,
    precision: Annotated[int | None, option("Phase bits; a device chooses them by its noise.", metavar="T")] = None,
) -> int:
    """Find the least r with A^r = 1 modulo N."""
    return _call("order", base, modulus, precision=precision, shots=shots, run=run, hardware=hardware, output=output)


def dlog(
    base: Annotated[int, typer.Argument(metavar="G")],
    power: Annotated[int, typer.Argument(metavar="H")],
    modulus: Annotated[int, typer.Argument(metavar="P")],
    run: RunOptions,
    hardware: HardwareOptions,
    output: Output,
    shots: Shots = 1024,
) -> int:
    """Find x with G^x = H modulo the prime P."""
    return _call("discrete_log", base, power, modulus, shots=shots, run=run, hardware=hardware, output=output)


def factor(
    number: Annotated[int, typer.Argument(metavar="N")],
    run: RunOptions,
    hardware: HardwareOptions,
    output: Output,
    shots: BatchShots = 4,
) -> int:
    """Find the prime factors of N."""
    return _call("factor", number, shots=shots, run=run, hardware=hardware, output=output)


def subgroup(
    run: RunOptions,
    hardware: HardwareOptions,
    output: Output,
    group: Annotated[
        str | None, option("Cyclic orders, one for each variable.", metavar="a:4,b:6", panel="Problem")
    ] = None,
    expr: Expr = None,
    oracle: OwnOracleFile = None,
    search_qubits: SearchQubits = None,
    shots: Shots = 1024,
) -> int:
    """Find the subgroup that a function hides in a product of cyclic groups."""
    if (
        oracle is not None
        and expr is None
        and group
        and re.fullmatch(r"(\s*(\w+\s*:)?\s*[1-9]\d{0,30}\s*(,|$))+", group)
    ):
        orders = [int(part.rpartition(":")[2]) for part in items([group])]
        chosen = items(search_qubits) or None
        return _call(
            "hidden_subgroup",
            oracle,
            orders,
            search_qubits=chosen,
            shots=shots,
            run=run,
            hardware=hardware,
            output=output,
        )
    if (
        group is None
        or expr is None
        or oracle is not None
        or not re.fullmatch(r"(\s*\w+\s*:\s*[1-9]\d{0,30}\s*(,|$))+", group)
    ):
        raise InputError(
            'Give a finite abelian group and a function on it, as in --group a:4,b:6 --expr "(a + b) % 2". '
            "Fourier sampling does not solve non-abelian groups (S_n, D_n) or infinite ones (Z, the reals)."
        )
    ranges: dict[str, Any] = {name: range(int(size)) for name, size in variables([group]).items()}
    function = gq.Function.from_expression(expr, **ranges)
    return _call("hidden_subgroup", function, shots=shots, run=run, hardware=hardware, output=output)
