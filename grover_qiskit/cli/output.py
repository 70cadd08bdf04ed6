"""Where a result goes: the terminal or JSON, and any files."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from ..support.files import check_writable, write_atomically
from ..support.messages import warn
from . import terminal
from .options import Json, Plot, Report, option


def emit(result: Any, *, as_json: bool, extra: dict[str, Any] | None = None) -> int:
    """Print a result, and return the exit status that it stands for."""
    from ..analysis.text.summaries import summarise

    summary = summarise(result)
    with suppress(BrokenPipeError):  # the status stays that of the result
        if as_json:
            print(json.dumps(result.to_dict() | (extra or {}), indent=2))
        else:
            terminal.show(summary, result)
    return 0 if summary.is_positive else 1


def check_plot(path: Path | None) -> None:
    if path is not None:
        from ..analysis.plots.canvas import picture_format

        picture_format(path)


def save_plot(result: Any, path: Path | None) -> None:
    if path is not None and not hasattr(result, "plot"):
        warn(f"There is nothing to plot, so {path} was not written.")
    elif path is not None:
        from ..analysis.plots.canvas import save_plot

        save_plot(result.plot, path)


@dataclass(frozen=True)
class Output:
    json: Json = False
    out: Annotated[Path | None, option("Save the JSON object.", metavar="FILE", panel="Output")] = None

    def __post_init__(self) -> None:
        if self.out is not None:
            check_writable(self.out)

    def deliver(self, result: Any, extra: dict[str, Any] | None = None, pictures: Pictures | None = None) -> int:
        """Write the files first, since whoever reads the output may stop at its first line."""
        try:
            if self.out is not None:
                write_atomically(self.out, json.dumps(result.to_dict() | (extra or {}), indent=2) + "\n")
            if pictures is not None:
                pictures.save(result)
        finally:  # a full disk must not cost the result
            status = emit(result, as_json=self.json, extra=extra)
        return status


@dataclass(frozen=True)
class Pictures:
    plot: Plot = None
    report: Report = None

    def __post_init__(self) -> None:
        check_plot(self.plot)
        if self.report is not None:
            check_writable(self.report)

    def save(self, result: Any) -> None:
        save_plot(result, self.plot)
        if self.report is not None and hasattr(result, "report"):
            result.report(self.report)
        elif self.report is not None:
            warn(f"A report is for a finished search, so {self.report} was not written.")
