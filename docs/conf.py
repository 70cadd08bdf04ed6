"""The manual as a site. It builds, and reads, without a network: formulas become MathML here."""

import contextlib
import io
import logging
import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import grover_qiskit
from grover_qiskit.cli import main
from grover_qiskit.cli.examples import EXAMPLES

logging.getLogger("qiskit").setLevel(logging.WARNING)  # the theme turns on INFO for everyone

project = "grover-qiskit"
release = grover_qiskit.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["**/.ipynb_checkpoints"]

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_title = project
html_show_copyright = False
html_math_renderer = "mathml"
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = False
myst_heading_anchors = 3
myst_update_mathjax = False
nb_execution_mode = "off"  # the tests run the notebooks
nb_merge_streams = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"
python_maximum_signature_line_length = 100


def write_commands(app):
    """The command reference is each command's own help."""
    parts = ["# Commands\n\nEach section is what `grover COMMAND --help` prints.\n"]
    for command in EXAMPLES:
        with contextlib.redirect_stdout(io.StringIO()) as shown:
            main([*command.split(), "--help"])
        parts.append(f"## grover {command}\n\n```text\n{shown.getvalue()}```\n")
    folder = Path(app.srcdir) / "generated"
    folder.mkdir(exist_ok=True)
    (folder / "commands.md").write_text("\n".join(parts))


def write_formula(translator, node):
    translator.body.append(convert(node.astext(), display="block" if isinstance(node, nodes.math_block) else "inline"))
    raise nodes.SkipNode


def keep_kets(app, what, name, value, options, lines):
    """To reStructuredText, the bar of |x> would start a substitution."""
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[number] = re.sub(r"(``.*?``)|\|", lambda found: found[1] or r"\|", line)


def setup(app):
    app.connect("autodoc-process-docstring", keep_kets)
    app.connect("builder-inited", write_commands)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
