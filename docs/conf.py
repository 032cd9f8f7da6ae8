"""The manual as a site: `make docs`. The pages are Markdown that also reads as it is, in the repository."""

import re

from pygments.lexers import TextLexer

import cpshift

project, release = "cpshift", cpshift.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme, html_title = "furo", "cpshift"
html_show_copyright = False
html_static_path, html_css_files = ["static"], ["wide.css"]
exclude_patterns = ["search.md"]  # Sphinx keeps that name for its own page, so the-search.md includes it
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_maximum_signature_line_length = 90
python_use_unqualified_type_names = True


def relink(app, *event):
    text = event[-1]
    text[0] = re.sub(r"(\]\((?:docs/)?)search\.md", r"\1the-search.md", text[0])


def setup(app):
    app.connect("source-read", relink)
    app.connect("include-read", relink)
    for language in "csv", "minizinc":
        app.add_lexer(language, TextLexer)
