"""The `convlab` command. Each subcommand is a module with `add_arguments` and `execute`."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from convlab import __version__
from convlab.cli.streams import escape_what_cannot_be_printed

COMMANDS = {
    "dashboard": "open the explorer in a browser (the default)",
    "lab": "copy the lessons to a folder and open them in JupyterLab",
    "run": "pass a recorded signal through a system",
    "fit": "fit a system to a measured response",
    "handouts": "write the lessons as handouts",
    "homework": "write printable homework sheets, each with its own numbers, and a key",
}
INTERRUPTED = 130  # what a shell reports after Ctrl-C

_READING = "column dt time-column time-unit decimal encoding sheet gaps rows day-first"
# Each command's long options, grouped by the release that added them. An abbreviation that was unambiguous
# in a release keeps its meaning, so a new release adds a group here and never changes one.
RELEASED_OPTIONS = {
    "dashboard": ["help port no-browser scenario host token no-token max-visitors grace"],
    "lab": ["help port no-browser copy-only"],
    "run": [f"help {_READING} system tf rule output plot", "wrapped"],
    "fit": [
        f"help {_READING} start stop origin order offset allow-unstable save plot",
        "wrapped input input-column delay",
    ],
    "handouts": ["help solutions"],
    "homework": ["help lessons sheets seed"],
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    escape_what_cannot_be_printed()
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "dashboard")
    try:
        args = _parser(chosen=words[0]).parse_args(_with_negative_values(_spelled_out(words)))
        status: int = args.execute(args)
    except KeyboardInterrupt:
        print("convlab: interrupted", file=sys.stderr)
        return INTERRUPTED
    except (ValueError, TypeError, OSError) as error:
        print(f"convlab: error: {_describe(error)}", file=sys.stderr)
        return 1
    return status


def _spelled_out(words: list[str]) -> list[str]:
    """Writes released abbreviations in full, since argparse would find some of them ambiguous by now."""
    end = words.index("--") if "--" in words else len(words)
    return [_in_full(word, RELEASED_OPTIONS.get(words[0], [])) for word in words[:end]] + words[end:]


def _in_full(word: str, releases: list[str]) -> str:
    typed, equals, value = word.partition("=")
    options: list[str] = []
    for added in releases if typed.startswith("--") else ():
        options += [f"--{name}" for name in added.split()]
        matches = [option for option in options if option.startswith(typed)]
        if len(matches) == 1:
            return matches[0] + equals + value
    return word


def _with_negative_values(words: list[str]) -> list[str]:
    """Joins `--tf -s/(s+1)` into one word, since argparse would take the value for another option.

    The only short options are -h and -o, and a lone minus is standard input.
    """
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[^=]+", joined[-1]) and re.match(r"-(?!-|o|h$).", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="convlab",
        description="Learn and use recursive convolution.",
        epilog="`convlab COMMAND --help` lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"convlab {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == chosen:  # the others' imports would only slow the start
            command = import_module(f"convlab.cli.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(execute=command.execute)
    return parser


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return " ".join(str(error).splitlines())
