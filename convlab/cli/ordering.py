"""A step of Voilà's page template, which conf.json names: a lesson's number and links follow its file."""

from pathlib import Path
from typing import Any

from nbconvert.preprocessors.base import Preprocessor

from convlab.course.syllabus import pages, place_in_course


class PlaceInCourse(Preprocessor):
    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        where = resources["metadata"]
        course = pages(Path(where.get("path") or "."), skip_unreadable=True)
        for page in course:
            if page.file == f"{where['name']}.ipynb":
                place_in_course(nb, page, course)
        return nb, resources
