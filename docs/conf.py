"""How Sphinx builds the documentation site. `./run docs` builds it, with no network."""

import sys
from pathlib import Path

import convlab

sys.path.insert(0, str(Path(__file__).parent))

project = html_title = "convlab"
release = convlab.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "lesson_pages"]

# Links such as page.md#heading then work on the site as they do in the repository.
myst_heading_anchors = 4
highlight_language = "none"

# The docstrings give each type in words, and put names between single backticks.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
default_role = "code"
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]
