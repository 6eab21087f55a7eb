"""Tabs and folds, whose contents are built when first opened and compute nothing while closed."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from dashboard.markup import part
from dashboard.ui.layout import column
from dashboard.views.base import Context, View

Maker = Callable[[Context], View]


class Tabs(View):
    follows: ClassVar[tuple[str, ...]] = ("pages",)
    title: ClassVar[str]
    pages: ClassVar[Mapping[str, tuple[str, Maker]]]
    kind: ClassVar[str] = "inner"

    def build(self) -> Any:
        self._built = dict[str, View]()
        self._bar, self._body = self.fragment(open=self.open), column()
        return column(self._bar, self._body)

    def chosen(self) -> str:
        return self.state.pages.get(self.title.lower()) or self.first()

    def first(self) -> str:
        return next(iter(self.pages))

    def open(self, key: str) -> None:
        self.state.pages = self.state.pages | {self.title.lower(): key}

    def draw(self) -> None:
        key = self.chosen()
        self._bar.fill(
            part("tabs", {name: title for name, (title, _) in self.pages.items()}, key, self.title, self.kind)
        )
        if key not in self._built:
            self._built[key] = self.pages[key][1](self.context)
        if self.children != [page := self._built[key]]:
            for child in self.children:
                child.set_shown(False)
            self.children = [page]
            page.set_shown(True)
            self._body.objects = [page.layout]


class Fold(View):
    follows = ()

    def __init__(self, context: Context, title: str, make: Maker) -> None:
        self._title, self._make, self._content = title, make, list[View]()
        super().__init__(context)

    def build(self) -> Any:
        self._button = self.fragment(flip=self._flip)
        return column(self._button, gap=4)

    def draw(self) -> None:
        self._button.fill(part("fold", self._title, bool(self.children)))

    def _flip(self, _: None) -> None:
        self._content = self._content or [self._make(self.context)]
        self.children = [] if self.children else self._content
        self._content[0].set_shown(bool(self.children))
        self.layout.objects = [self._button, *(child.layout for child in self.children)]
        self.draw()


def folded(title: str, make: Maker) -> Maker:
    return lambda context: Fold(context, title, make)
