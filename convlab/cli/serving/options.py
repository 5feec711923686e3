"""Command-line options that the dashboard and the lab have in common."""

import argparse
from collections.abc import Callable

from convlab.cli.serving.access import HIGHEST_PORT

SCENARIO_VARIABLE = "CONVLAB_SCENARIO"  # names the file that the explorer starts on


def add_shared(parser: argparse.ArgumentParser, default_port: int) -> None:
    parser.add_argument(
        "--port",
        type=whole_number(0, HIGHEST_PORT),
        default=default_port,
        metavar="N",
        help="port to listen on, or the next free one if it is busy; 0 takes any (default: %(default)s)",
    )
    parser.add_argument(
        "--no-browser", dest="browser", action="store_false", help="print the address, but open no browser"
    )


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and lowest <= int(text) <= highest):
            raise argparse.ArgumentTypeError(
                f"must be a whole number from {lowest} to {highest}, not {text!r}"
            )
        return int(text)

    return parse
