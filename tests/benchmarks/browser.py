"""What one person waits for, in Chromium."""

import shutil
import time
from statistics import median

import numpy as np
from playwright.sync_api import sync_playwright

from tests.benchmarks.common import Row, as_csv, binary, ms
from tests.browser.screen import Screen
from tests.servers import running_server, wait_until

# From the click to the end of the frame that shows the new figures. The verdict changes even if no third decimal does.
CLICK = """([box, verdict]) => new Promise((done, fail) => {
  setTimeout(() => fail(new Error('The figures did not change.')), 20000);
  const before = verdict.textContent, began = performance.now();
  const watcher = new MutationObserver(() => {
    if (verdict.textContent === before) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => done((performance.now() - began) / 1000)));
  });
  watcher.observe(verdict, { subtree: true, childList: true, characterData: true });
  box.click();
})"""


def _click(screen, item):
    handles = [each.element_handle() for each in (screen.item(item), screen.page.locator(".verdict"))]
    return screen.page.evaluate(CLICK, handles)


def _until(page, selector, text):
    """Playwright's own waiting backs off, which would add to the time."""
    wait_until(lambda: any(text in each for each in page.locator(selector).all_text_contents()), seconds=60)
    return time.perf_counter()


def in_the_browser():
    with running_server() as server, sync_playwright() as playwright:
        browser, loads = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
        for _ in range(7):
            with browser.new_context() as context:
                page, began = context.new_page(), time.perf_counter()
                page.goto(server.url, wait_until="commit")
                loads.append(_until(page, ".coefficient-irt", "0.") - began)
        yield Row("page load to first figures, empty browser cache", ms(median(loads)), "2 s", median(loads) < 2)

        screen = Screen(page := browser.new_page(viewport={"width": 1366, "height": 768}), server.url)
        screen.upload("scores.csv", as_csv(binary(2000, 20)))
        _until(page, ".coefficient-irt", "2,000")
        waits = []
        for item in [f"Q{number}" for first in range(1, 20, 2) for number in (first, first + 1) * 2] * 2:
            time.sleep(0.3 + 0.1 * (len(waits) % 7))  # some clicks land while the if-toggled table is being made
            waits.append(_click(screen, item))
        slow = np.quantile(waits, 0.95)
        yield Row(
            "click to new figures, 2,000 × 20",
            f"median {ms(median(waits))}, 95% within {ms(slow)}",
            "150 ms",
            slow < 0.15,
        )

        content, began = as_csv(binary(2500, 100)), time.perf_counter()
        screen.upload("scores.csv", content)
        first = _until(page, ".coefficient-irt", "2,500") - began
        whole = _until(page, ".item-list tbody tr:last-child td:nth-child(5)", "0.") - began
        yield Row("2,500 × 100: from upload to the cards with intervals", ms(first), "1 s", first < 1)
        yield Row("2,500 × 100: to the whole if-toggled table", ms(whole), "10 s", whole < 10)
        busy = median(_click(screen, f"Q{number}") for number in range(1, 8))
        yield Row("2,500 × 100: a click while that table is being made", ms(busy), "usable", busy < 1)
