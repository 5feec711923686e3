"""`convlab fit`: fit a system to a measured impulse response."""

import argparse
import math
import sys
from pathlib import Path

from convlab.cli.outputs import Outputs, figure_path
from convlab.cli.progress import Progress
from convlab.cli.signal_file import add_file_arguments, axis_label, describe, read_file
from convlab.core.saved import system_to_json
from convlab.measured.fitting import Fit, fit_window
from convlab.measured.reading import Recording

_HEADINGS = ("amplitude B", "decay C (1/s)", "power D", "E (rad/s)", "E (Hz)", "phase F (rad)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    add("--start", type=float, metavar="SECONDS", help="fit from this time on")
    add("--stop", type=float, metavar="SECONDS", help="fit up to this time")
    add(
        "--origin",
        type=float,
        metavar="SECONDS",
        help="the system's t = 0 (default: the first fitted sample)",
    )
    add("--order", type=int, metavar="N", help="the number of poles (default: chosen from the data)")
    add("--offset", action="store_true", help="also fit a constant offset")
    add("--allow-unstable", action="store_true", help="allow terms that grow")
    add("--save", type=Path, metavar="JSON", help="save the system, for `convlab run --system`")
    add(
        "--plot",
        type=figure_path,
        metavar="FIGURE",
        help="draw the fit and its residual as .png, .svg or .pdf",
    )


def execute(args: argparse.Namespace) -> int:
    with Outputs([args.save, args.plot], inputs=[args.file]) as outputs, Progress() as progress:
        progress.stage("Reading")
        recording = read_file(args)
        progress.stage("Fitting")
        result = fit_window(
            recording.t,
            recording.values,
            args.start,
            args.stop,
            order=args.order,
            offset=args.offset,
            stable=not args.allow_unstable,
            origin=args.origin,
            progress=progress.advance,
        )
        if args.save:
            outputs.write(args.save, [system_to_json(result.system).encode()])
        if args.plot:
            progress.stage("Drawing")
            outputs.write(args.plot, [_figure(recording, result, args)])
    lines = [*describe(recording), "", *_report(result, args.offset)]
    lines += [f"Wrote {path}." for path in (args.save, args.plot) if path]
    # A column's name must not fail a finished fit on a console that cannot spell it.
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "backslashreplace").decode(encoding), flush=True)
    for warning in result.warnings:
        print(f"convlab: warning: {warning}", file=sys.stderr)
    return 0


def _report(result: Fit, with_offset: bool) -> list[str]:
    rows = [
        (term.amplitude, term.decay, term.power, term.frequency, term.frequency / math.tau, term.phase)
        for term in result.system.terms
    ]
    return [
        f"w(t) = sum of B exp(-C t) t^D cos(E t + F), with t counted from {result.origin:.12g} s",
        "".join(f"{heading:>15}" for heading in _HEADINGS),
        *("".join(f"{number + 0.0:>15.7g}" for number in row) for row in rows),
        *([f"Offset: {result.offset:.7g} (not part of the system)"] if with_offset else []),
        f"Poles: {len(result.system.poles)}. Relative residual: {100 * result.residual:.3g}%.",
    ]


def _figure(recording: Recording, result: Fit, args: argparse.Namespace) -> bytes:
    from convlab.ui.chart import Chart, Curve
    from convlab.ui.drawing import export_charts

    start = -math.inf if args.start is None else args.start
    stop = math.inf if args.stop is None else args.stop
    shown = (start <= recording.t) & (recording.t <= stop)
    t, data = recording.t[shown], recording.values[shown]
    model, label = result(t), axis_label(recording)
    curves = (Curve("data", t, data, "grey"), Curve("fit", t, model, "orange", "thin"))
    charts = [
        Chart("Data and fit", "t (s)", label, curves),
        Chart("Residual", "t (s)", label, (Curve("", t, data - model, pen="thin"),)),
    ]
    return export_charts(charts, args.plot.suffix[1:].lower())
