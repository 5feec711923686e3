"""`convlab run`: pass a recorded signal through a saved or typed system."""

import argparse
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from convlab.cli.outputs import Outputs, figure_path
from convlab.cli.progress import Progress
from convlab.cli.signal_file import add_file_arguments, axis_label, describe, read_file
from convlab.core.accuracy.coarse import REMEDY, coarse_step, quietly
from convlab.core.expressions import ParseError, read_number
from convlab.core.methods.recursive import recursive
from convlab.core.methods.rules import RULES
from convlab.core.model.system import System
from convlab.core.support.arrays import Floats
from convlab.core.transfer.initial import free_response
from convlab.measured.export import csv_chunks
from convlab.measured.reading import Recording

DEFAULT_RULE = "linear"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "--system", type=Path, metavar="JSON", help="a saved system, as from `convlab fit --save`"
    )
    source.add_argument("--tf", metavar="H(s)", help='a transfer function, such as "exp(-0.5s)/(2s+1)"')
    source.add_argument(
        "--impulse-response", metavar="w(t)", help='an impulse response, such as "u(t) - u(t-2)"'
    )
    parser.add_argument(
        "--initial",
        type=_numbers,
        metavar="Y,DY,...",
        help="the output and its derivatives just before the first sample, such as 3,5; default: at rest",
    )
    parser.add_argument(
        "--rule",
        choices=list(RULES),
        help="default: linear, or foh if the times are uneven or the step is too coarse",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="CSV", help="default: standard output")
    parser.add_argument("--plot", type=figure_path, metavar="FIGURE", help="also draw a .png, .svg or .pdf")


def _numbers(text: str) -> list[float]:
    """Commas part the numbers, or spaces if there is no comma."""
    listed = text.strip().removeprefix("[").removesuffix("]")
    try:
        return [read_number(entry) for entry in listed.split("," if "," in listed else None)]
    except ParseError as error:
        raise argparse.ArgumentTypeError(f"{error.message}; give numbers with commas, as in 3,5") from None


def execute(args: argparse.Namespace) -> int:
    target = None if str(args.output) == "-" else args.output
    with Outputs([target, args.plot], inputs=[args.file, args.system]) as outputs, Progress() as progress:
        with _collected_warnings() as cautions:
            system = _system(args)
            free = None if args.initial is None else free_response(system, args.initial)
        progress.stage("Reading")
        recording = read_file(args)
        progress.stage("Convolving")
        y, rule, remarks = _convolve(system, recording, args.rule)
        if free is not None:
            y += free(recording.t - recording.t[0])
        if args.plot:
            progress.stage("Drawing")
            outputs.write(args.plot, [_figure(recording, y, rule, args.plot)])
        columns = {"time (s)": recording.t, "input": recording.values, "output": y}
        if target:
            progress.stage("Writing")
            outputs.write(target, _reporting(csv_chunks(columns), progress))
    if not target:
        sys.stdout.buffer.writelines(chunk for chunk, _ in csv_chunks(columns))
        sys.stdout.flush()
    peak = int(np.argmax(np.abs(y)))
    lines = [
        *describe(recording),
        f"With the {rule} rule, the output peaks at {y[peak]:.6g} at {recording.t[peak]:g} s.",
        *(f"Wrote {path}." for path in (target, args.plot) if path),
        *(f"convlab: warning: {caution}" for caution in cautions),
        *remarks,
    ]
    print(*lines, sep="\n", file=sys.stderr)
    return 0


@contextmanager
def _collected_warnings() -> Iterator[list[str]]:
    """Each warning becomes one line, for the report at the end."""
    lines: list[str] = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield lines
    lines += [" ".join(str(warning.message).split()) for warning in caught or ()]


def _system(args: argparse.Namespace) -> System:
    if args.tf is not None:
        return System.from_text(args.tf)
    if args.impulse_response is not None:
        return System.from_impulse_response(args.impulse_response)
    return System.load(args.system)


@quietly()
def _convolve(system: System, recording: Recording, chosen: str | None) -> tuple[Floats, str, list[str]]:
    """The output, the rule that gave it, and what to tell the user about that."""
    x, dt = recording.values, recording.dt
    if not dt:
        if chosen and not RULES[chosen].takes_uneven_steps:
            raise ValueError(
                f"the {chosen} rule needs even steps, but the times are uneven; use --rule foh or zoh"
            )
        return recursive(system, x, rule=chosen or REMEDY, t=recording.t), chosen or REMEDY, []
    rule = chosen or DEFAULT_RULE
    y = recursive(system, x, dt, rule)
    coarse = coarse_step(system, dt, RULES[rule], x[None], y[None])
    if not coarse:
        return y, rule, []
    if chosen:
        return y, rule, [f"convlab: warning: {coarse.message}"]
    return recursive(system, x, dt, REMEDY), REMEDY, [f"Took the {REMEDY} rule, because {coarse.cause}."]


def _reporting(chunks: Iterator[tuple[bytes, float]], progress: Progress) -> Iterator[bytes]:
    for chunk, fraction in chunks:
        yield chunk
        progress.advance(fraction)


def _figure(recording: Recording, y: Floats, rule: str, path: Path) -> bytes:
    from convlab.ui.chart import Chart, Curve
    from convlab.ui.drawing import export_charts

    charts = [
        Chart("Input", "t (s)", axis_label(recording), (Curve("", recording.t, recording.values),)),
        Chart(f"Output, {rule} rule", "t (s)", "y", (Curve("", recording.t, y, "orange"),)),
    ]
    return export_charts(charts, path.suffix[1:].lower())
