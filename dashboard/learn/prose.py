"""A lesson's Markdown as HTML. It yields no raw HTML and no script, and loads nothing from elsewhere."""

from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markupsafe import Markup


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return url.lower().startswith(("https://", "http://", "mailto:", "?"))


def _open_in_a_new_tab(renderer: Any, tokens: Any, place: int, options: Any, env: Any) -> str:
    tokens[place].attrs |= {"target": "_blank", "rel": "noopener noreferrer"}
    return renderer.renderToken(tokens, place, options, env)


@cache
def _parser() -> MarkdownIt:
    parser = _Parser("commonmark", {"html": False}).enable("table").disable("image")
    parser.add_render_rule("link_open", _open_in_a_new_tab)
    return parser


def paragraphs(text: str) -> Markup:
    return Markup(_parser().render(text))


def line(text: str) -> Markup:
    return Markup(_parser().renderInline(text))
