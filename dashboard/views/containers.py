"""Tabs and folds, whose contents are built when first opened and compute nothing while closed."""

from collections.abc import Callable, Mapping
from typing import Any

from dashboard.markup import part
from dashboard.ui.layout import column
from dashboard.views.base import Context, View

Maker = Callable[[Context], View]


class Tabs(View):
    title = ""

    @property
    def pages(self) -> Mapping[str, tuple[str, Maker]]:
        """The title and the maker of each page on offer."""
        raise NotImplementedError

    def chosen(self) -> str:
        raise NotImplementedError

    def open(self, key: str) -> None:
        raise NotImplementedError

    def build(self) -> Any:
        self._built = dict[str, View]()
        self.bar = self.fragment(open=self.open)
        self.body = column()
        return column(self.bar, self.body)

    def draw_bar(self, titles: Mapping[str, str], key: str) -> None:
        self.bar.fill(part("tabs", titles, key, self.title, "inner") if len(titles) > 1 else "")

    def draw(self) -> None:
        key = self.chosen()
        pages = self.pages
        self.draw_bar({name: title for name, (title, _) in pages.items()}, key)
        if key not in self._built:
            self._built[key] = pages[key][1](self.context)
        page = self._built[key]
        if self.children != [page]:
            for child in self.children:
                child.set_shown(False)
            self.children = [page]
            page.set_shown(True)
            self.body.objects = [page.layout]


class Fold(View):
    follows = ()

    def __init__(self, context: Context, title: str, make: Maker, key: str = "") -> None:
        """A fold with a `key` starts open if the link asks for it, or for what it holds."""
        self._title = title
        self._make = make
        self._content: View | None = None
        self._asked_for = key == context.state.fold
        super().__init__(context)

    def build(self) -> Any:
        self._button = self.fragment(flip=self._flip)
        return column(self._button, gap=4)

    def draw(self) -> None:
        if self._asked_for:
            self._asked_for = False
            self._flip(None)
        self._button.fill(part("fold", self._title, bool(self.children)))

    def _flip(self, _: None) -> None:
        self._content = self._content or self._make(self.context)
        self.children = [] if self.children else [self._content]
        self._content.set_shown(bool(self.children))
        self.layout.objects = [self._button, *(child.layout for child in self.children)]
        self.draw()


def folded(title: str, make: Maker, key: str = "") -> Maker:
    return lambda context: Fold(context, title, make, key)
