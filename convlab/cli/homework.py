"""`convlab homework`: printable sheets with their key, or questions for Moodle."""

import argparse
import re
import shlex
from pathlib import Path

from convlab.cli.outputs import Outputs
from convlab.course.homework import Homework, chosen_pages, deal, require_sheet_count, set_homework
from convlab.course.syllabus import course_folder, pages
from convlab.ui import HOMEWORK_TYPE, HOMEWORK_VARIABLE
from convlab.ui.lessons.homework import key_page, sheets_page
from convlab.ui.lessons.moodle import moodle_xml

MOODLE_VARIANTS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path("homework"), metavar="DIR", help="default: ./homework"
    )
    parser.add_argument("--lessons", type=_lessons, metavar="LIST", help="such as 1-4,7 (default: all)")
    parser.add_argument(
        "--sheets",
        type=int,
        metavar="N",
        help=f"how many sheets (default: 1), or for Moodle how many variants (default: {MOODLE_VARIANTS})",
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="N", help="the same seed gives the same sheets (default: 1)"
    )
    parser.add_argument(
        "--course", type=Path, metavar="DIR", help="set the lessons in this folder, made by `convlab lab`"
    )
    parser.add_argument(
        "--format",
        choices=("html", "moodle"),
        default="html",
        help="sheets and a key to print (the default), or numerical questions as Moodle XML",
    )


def execute(args: argparse.Namespace) -> int:
    for_moodle = args.format == "moodle"
    count = (MOODLE_VARIANTS if for_moodle else 1) if args.sheets is None else args.sheets
    homework = _from_course(args, count) if args.course else set_homework(args.lessons, count, args.seed)
    if for_moodle:
        questions = args.folder / "moodle.xml"
        _write({questions: moodle_xml(homework)})
        print(f"Wrote {questions}. Import it into a question bank as Moodle XML.")
    else:
        sheets, key = args.folder / "sheets.html", args.folder / "key.html"
        _write({sheets: sheets_page(homework), key: key_page(homework, _command(args, homework))})
        print(f"Wrote {count} sheet{'s' * (count > 1)} to {sheets}, and the key to {key}")
    return 0


def _from_course(args: argparse.Namespace, count: int) -> Homework:
    """A lecturer's notebooks are run, since their questions may be worked out in any way."""
    from convlab.cli.running import executed, outputs_of  # slow to import

    require_sheet_count(count)
    folder = course_folder(args.course)
    chosen = chosen_pages(pages(folder), args.lessons)
    notebooks = executed(folder, chosen, {HOMEWORK_VARIABLE: f"{count} {args.seed}"})
    listed = {
        page: [shown["exercise"] for shown in outputs_of(notebook, HOMEWORK_TYPE)]
        for page, notebook in notebooks.items()
    }
    return deal(listed, count, args.seed)


def _command(args: argparse.Namespace, homework: Homework) -> str:
    """The command that writes the same sheets again."""
    words = ["convlab", "homework"]
    if args.course:
        words += ["--course", str(args.course)]
    lessons = {question.lesson for question in homework.sheets[0]}
    if None not in lessons:
        words += ["--lessons", ",".join(str(lesson) for lesson in sorted(lessons, key=lambda n: n or 0))]
    return shlex.join([*words, "--sheets", str(len(homework.sheets)), "--seed", str(args.seed)])


def _write(texts: dict[Path, str]) -> None:
    for target in texts:
        target.parent.mkdir(parents=True, exist_ok=True)
    with Outputs(texts, []) as outputs:
        for target, text in texts.items():
            outputs.write(target, [text.encode()])


def _lessons(text: str) -> set[int]:
    chosen: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,3})\s*(?:[-–]\s*(\d{1,3})\s*)?", part)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise argparse.ArgumentTypeError(f"give lessons by number, such as 1-4,7; got {text[:40]!r}")
        chosen.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return chosen
