"""The page's address, kept in step with what is on it. Each tab that is opened is a step in the browser's history."""

from typing import Any
from urllib.parse import urlencode

from dashboard.state.keeping import place_in
from dashboard.views.base import View
from dashboard.work import links, places


class Address(View):
    follows = ("dataset", "work", "saved", "tab", "pages", "lesson", "simulator")

    def build(self) -> Any:
        self._dataset, self._place, self._is_following = self.state.dataset, self.state.place, False
        self.context.browser.went_to = self._follow
        if self.context.browser.keeper:
            self.follow(self.context.browser.keeper, "edition")
        return self.context.browser

    def draw(self) -> None:
        browser, state = self.context.browser, self.state
        is_a_step = state.place != self._place and state.dataset is self._dataset and not self._is_following
        self._dataset, self._place = state.dataset, state.place
        if browser.query is not None:
            browser.param.update(query=self._query(), moves=browser.moves + is_a_step, unsaved=state.is_unsaved)

    def _query(self) -> str:
        """No address can hold the user's own data, so it names the browser's copy, which another tab can then find."""
        query = links.write(self.state.link)
        keeper = self.context.browser.keeper
        if keeper and keeper.edition.get("own"):
            return f"{query}&{urlencode({'kept': keeper.edition['id']})}"
        return query

    def _follow(self, query: str) -> None:
        self._is_following = True
        try:
            tab, page, _ = place_in(query) or links.opening_place(self.state.work)
            self.state.open(tab, page or next(iter(places.PAGES[tab]), None))
        finally:
            self._is_following = False
