"""`convlab fit`: fit a system to a measured response."""

import argparse
import math
import sys
from pathlib import Path

from convlab.cli.outputs import Outputs, figure_path
from convlab.cli.progress import Progress
from convlab.cli.signal_file import add_file_arguments, axis_label, column_reader, describe
from convlab.core.model.saved import system_to_json
from convlab.core.support.arrays import Floats
from convlab.measured.fitting import Fit, fit_window
from convlab.measured.fitting.api import window_of
from convlab.measured.fitting.records import column_beside, sample_errors
from convlab.measured.fitting.report import percent
from convlab.measured.fitting.result import fitted_apart
from convlab.measured.reading import Recording

_HEADINGS = ("amplitude B", "decay C (1/s)", "power D", "E (rad/s)", "E (Hz)", "phase F (rad)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    drive = parser.add_mutually_exclusive_group().add_argument
    drive("--input", choices=["impulse", "step"], help="what drove the system (default: impulse)")
    drive("--input-column", metavar="NAME", help="the name or index of the signal that drove it")
    add("--start", type=float, metavar="SECONDS", help="fit from this time on")
    add("--stop", type=float, metavar="SECONDS", help="fit up to this time")
    add(
        "--origin",
        type=float,
        metavar="SECONDS",
        help="the time of the impulse or the step (default: the first fitted sample)",
    )
    add("--order", type=int, metavar="N", help="the number of poles (default: chosen from the data)")
    add("--offset", action="store_true", help="also fit a constant offset, the output's level at rest")
    add("--delay", action="store_true", help="also fit a dead time")
    add("--real", action="store_true", help="allow real poles only, so that the system cannot oscillate")
    errors = parser.add_mutually_exclusive_group().add_argument
    errors(
        "--sigma",
        choices=["counts", "proportional"],
        help="how errors grow with the values (default: they do not)",
    )
    errors("--sigma-column", metavar="NAME", help="the name or index of each sample's standard deviation")
    add("--candidate", type=int, default=1, metavar="N", help="use the Nth candidate that the report lists")
    add("--allow-unstable", action="store_true", help="allow terms that grow")
    add("--save", type=Path, metavar="JSON", help="save the system, for `convlab run --system`")
    add("--save-delayed", type=Path, metavar="JSON", help="save the system together with its fitted delay")
    add(
        "--plot",
        type=figure_path,
        metavar="FIGURE",
        help="draw the fit and its residual as .png, .svg or .pdf",
    )


def execute(args: argparse.Namespace) -> int:
    paths = [args.save, args.save_delayed, args.plot]
    with Outputs(paths, inputs=[args.file]) as outputs, Progress() as progress:
        progress.stage("Reading")
        recording, input, sigma = _read(args)
        progress.stage("Fitting")
        result = fit_window(
            recording.t,
            recording.values,
            args.start,
            args.stop,
            order=args.order,
            offset=args.offset,
            input=input,
            delay=args.delay,
            stable=not args.allow_unstable,
            origin=args.origin,
            progress=progress.advance,
            sigma=sigma,
            real=args.real,
        )
        result = _chosen(result, args.candidate)
        if args.save:
            outputs.write(args.save, [system_to_json(result.system).encode()])
        if args.save_delayed:
            outputs.write(args.save_delayed, [system_to_json(result.system.delayed(result.delay)).encode()])
        if args.plot:
            progress.stage("Drawing")
            outputs.write(args.plot, [_figure(recording, result, args)])
    lines = [*describe(recording), "", *_report(result)]
    lines += [f"Wrote {path}." for path in paths if path]
    print(*lines, sep="\n", flush=True)
    for warning in result.warnings:
        print(f"convlab: warning: {warning}", file=sys.stderr)
    return 0


def _read(args: argparse.Namespace) -> tuple[Recording, str | Floats, Floats | None]:
    """The output, what drove it, and its standard deviations."""
    if args.input_column is not None and args.origin is not None:
        raise ValueError("--origin is for an impulse or a step; with --input-column, choose --start")
    read, flags = column_reader(args), {"input": args.input_column, "sigma": args.sigma_column}
    given = {role: read(column, f"--{role}-column") for role, column in flags.items() if column is not None}
    taken, column = {other.name for other in given.values()}, args.column
    if column is None and given:
        names = next(iter(given.values())).columns
        column = next((index for index, name in enumerate(names) if name not in taken), None)
    recording = read(column)
    samples = {role: column_beside(recording, other, role) for role, other in given.items()}
    sigma = sample_errors(args.sigma, recording.values) if args.sigma else samples.get("sigma")
    return recording, samples.get("input", args.input or "impulse"), sigma


def _chosen(result: Fit, rank: int) -> Fit:
    if not 1 <= rank <= len(result.candidates):
        raise ValueError(f"--candidate must be from 1 to {len(result.candidates)} for this fit, got {rank}")
    return result if rank == 1 else result.candidates[rank - 1].fit


def _report(result: Fit) -> list[str]:
    rows = [
        (term.amplitude, term.decay, term.power, term.frequency, term.frequency / math.tau, term.phase)
        for term in result.system.terms
    ]
    zero = result.origin + result.delay
    return [
        f"w(t) = sum of B exp(-C t) t^D cos(E t + F), with t counted from {zero:.12g} s",
        "".join(f"{heading:>15}" for heading in _HEADINGS),
        *("".join(f"{number + 0.0:>15.7g}" for number in row) for row in rows),
        "",
        result.report(),
        f"Poles: {len(result.system.poles)}. Relative residual: {percent(result.residual)}"
        + (f", with the {apart} taken out." if (apart := fitted_apart(result)) else "."),
    ]


def _figure(recording: Recording, result: Fit, args: argparse.Namespace) -> bytes:
    from convlab.ui.drawing import export_charts
    from convlab.ui.screens import fit_view

    window = window_of(recording.t, args.start, args.stop)
    columns = fit_view.columns(result, recording.t[window], recording.values[window])
    return export_charts(
        fit_view.fit_charts(columns, result, axis_label(recording)), args.plot.suffix[1:].lower()
    )
