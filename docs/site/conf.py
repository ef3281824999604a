"""The manual as a site, for `make docs`. Equations become MathML, so that it loads nothing from elsewhere."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer

import hydroeos

project, release, html_title = "hydroeos", hydroeos.__version__, "hydroeos"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 4
default_role, autodoc_member_order, autodoc_typehints = "literal", "bysource", "none"
napoleon_use_ivar = True
html_theme, html_math_renderer, html_show_copyright = "furo", "mathml", False
html_static_path, html_css_files = ["static"], ["equations.css"]

_NUMBER = re.compile(r"\\tag\{(.*?)\}")


def _mathml(latex: str, display: str) -> str:
    drawn = convert(_NUMBER.sub("", latex), display=display)
    if unknown := re.search(r">(\\[A-Za-z]+)<", drawn):
        raise ValueError(f"the command {unknown[1]} cannot be drawn, in {latex}")
    return drawn


def _inline(writer, node: nodes.math) -> None:
    writer.body.append(_mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def _block(writer, node: nodes.math_block) -> None:
    number = "".join(f"<span>({label})</span>" for label in _NUMBER.findall(node.astext()))
    writer.body.append(f'<div class="equation">{_mathml(node.astext(), "block")}{number}</div>')
    raise nodes.SkipNode


def _keep_numbers_whole(_app, _page, _template, context, _tree) -> None:
    """A browser would break 1.5e-3 after its minus sign. The look-ahead skips what is inside a tag."""
    if "body" in context:
        context["body"] = re.sub(r"\b[\d.]+e-\d+\b(?![^<]*(>|</mn))", r"<nobr>\g<0></nobr>", context["body"])


def setup(app) -> None:
    app.connect("html-page-context", _keep_numbers_whole)
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    app.add_lexer("csv", TextLexer)
