"""The index of the course, in one line, with how much of each lesson is solved."""

from dataclasses import asdict
from html import escape

import ipywidgets

from convlab.course.syllabus import current_folder, pages
from convlab.ui.widgets.base import screen
from convlab.ui.widgets.progress import Contents


def live_contents() -> ipywidgets.Box:
    course = pages(current_folder(), skip_unreadable=True)
    # JupyterLab opens a link in a tab of its own only if it has rendered that link itself, as an output.
    links = "".join(f'<a href="{escape(page.file)}" title="{escape(page.file)}"></a>' for page in course)
    rendered = ipywidgets.Output(
        outputs=[{"output_type": "display_data", "data": {"text/html": links}, "metadata": {}}]
    )
    return screen("cl-index", Contents(pages=list(map(asdict, course))), rendered.add_class("cl-hidden"))
