"""`convlab handouts`: the lessons as HTML files that need nothing else."""

import argparse
from pathlib import Path

from convlab.cli.outputs import Outputs
from convlab.cli.running import executed
from convlab.course.syllabus import course_folder, pages, place_in_course
from convlab.ui import STILL_VARIABLE
from convlab.ui.lessons.handout import INDEX, handout_name, index_page, lesson_page


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path("handouts"), metavar="DIR", help="default: ./handouts"
    )
    parser.add_argument(
        "--solutions", action="store_true", help="unfold hints, answers and solutions, so that they print"
    )
    parser.add_argument(
        "--course", type=Path, metavar="DIR", help="print the lessons in this folder, made by `convlab lab`"
    )


def execute(args: argparse.Namespace) -> int:
    source = course_folder(args.course)
    course = pages(source)
    index, targets = args.folder / INDEX, {page: args.folder / handout_name(page) for page in course}
    args.folder.mkdir(parents=True, exist_ok=True)
    with Outputs([index, *targets.values()], []) as outputs:
        for page, notebook in executed(source, course, {STILL_VARIABLE: "1"}).items():
            place_in_course(notebook, page, course)
            outputs.write(targets[page], [lesson_page(page, notebook, source, args.solutions).encode()])
        outputs.write(index, [index_page(course).encode()])
    print(f"Wrote {len(course)} handout{'s' * (len(course) > 1)}. Open {index}")
    return 0
