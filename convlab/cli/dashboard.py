"""`convlab dashboard`: the explorer and the lessons as web pages, for one person or a room."""

import argparse
import os
import sys
from pathlib import Path

from convlab.cli.serving import options
from convlab.cli.serving.access import choose_access
from convlab.cli.serving.kernels.forking import CAN_FORK
from convlab.cli.serving.startup import check_dashboard_needs, skip_slow_optional_imports
from convlab.course.syllabus import course_folder

MOST_VISITORS = 100  # as many as have been tried; with forked kernels they take about 3.5 GB
UNFORKED_VISITORS = 40  # the default where kernels share no memory
# On Windows, a server that watches more than 512 sockets ends. A page takes 12 while it loads, and then 6.
WINDOWS_SOCKETS = 512
SOCKETS_PER_VISITOR = 12
SOCKETS_KEPT_BACK = 90  # for the server itself, spare kernels, and visitors who are being turned away
WINDOWS_VISITORS = (WINDOWS_SOCKETS - SOCKETS_KEPT_BACK) // SOCKETS_PER_VISITOR


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser, default_port=8866)
    parser.add_argument(
        "--scenario",
        type=Path,
        default=os.environ.get(options.SCENARIO_VARIABLE) or None,
        metavar="FILE",
        help="start the explorer on this scenario",
    )
    parser.add_argument(
        "--course",
        type=Path,
        metavar="DIR",
        help="serve the lessons in this folder, made by `convlab lab`, in place of the shipped ones",
    )
    room = parser.add_argument_group("serving a class")
    room.add_argument(
        "--host",
        default="127.0.0.1",
        help="address to listen on; 0.0.0.0 serves the network (default: %(default)s, this computer only)",
    )
    token = room.add_mutually_exclusive_group()
    token.add_argument(
        "--token",
        nargs="?",
        const=True,
        help="ask visitors for this token, or for a random one (the default beyond this computer)",
    )
    token.add_argument(
        "--no-token", dest="token", action="store_false", default=None, help="let anyone in without a token"
    )
    room.add_argument(
        "--max-visitors",
        type=options.whole_number(1, MOST_VISITORS),
        metavar="N",
        help=f"pages open at once, up to {MOST_VISITORS}, or {WINDOWS_VISITORS} on Windows "
        f"(default: {MOST_VISITORS} on Linux, {UNFORKED_VISITORS} on macOS or with --no-fork)",
    )
    room.add_argument(
        "--grace",
        type=options.whole_number(1, 86_400),
        default=120,
        metavar="SECONDS",
        help="how long a visitor who loses the connection keeps their place (default: %(default)s)",
    )
    room.add_argument(
        "--no-fork",
        dest="fork",
        action="store_false",
        help="start each page's kernel afresh, as on Windows and macOS, which is slower",
    )


def execute(args: argparse.Namespace) -> int:
    access = choose_access(args.host, args.token)
    folder = course_folder(args.course)
    scenario = None if args.scenario is None else _read_scenario(args.scenario)

    check_dashboard_needs()
    skip_slow_optional_imports()
    from convlab.cli.serving.server import Plan, serve  # not at the top, where it would slow --help

    fork = args.fork and CAN_FORK
    places = _places(args.max_visitors, sys.platform, fork)
    serve(Plan(folder, access, args.port, places, args.grace, args.browser, scenario, fork))
    return 0


def _places(asked: int | None, platform: str, fork: bool) -> int:
    places = asked or (MOST_VISITORS if fork else UNFORKED_VISITORS)
    if platform != "win32" or places <= WINDOWS_VISITORS:
        return places
    if asked:
        print(f"On Windows the dashboard can hold {WINDOWS_VISITORS} visitors, not {asked}.")
    return WINDOWS_VISITORS


def _read_scenario(path: Path) -> bytes:
    from convlab.core.model.saved import read_document
    from convlab.explorer.files import scenario_from_json

    content = read_document(path)
    try:
        scenario_from_json(content)
    except ValueError as error:
        raise ValueError(f"--scenario {path}: {error}") from error
    return content
