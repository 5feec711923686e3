"""Lecturers' notebooks, and what a reader sees of a page."""

import html
import re

import nbformat


def write_lesson(path, *cells):
    """A cell that starts with "# " is Markdown. Any other text is code."""

    def made(cell):
        if not isinstance(cell, str):
            return cell
        return (nbformat.v4.new_markdown_cell if cell.startswith("# ") else nbformat.v4.new_code_cell)(cell)

    path.parent.mkdir(parents=True, exist_ok=True)
    notebook = nbformat.v4.new_notebook(cells=[made(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(notebook, path)


def fenced(page, *languages):
    """The blocks of code in a page of the manual, in order."""
    return re.findall(
        rf"^```(?:{'|'.join(languages)})\n(.*?)\n```", page.read_text(encoding="utf-8"), re.M | re.S
    )


def words(page):
    return html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S))
