"""Slider move to paint in Chromium, beside a plain Dash page and bare Plotly.react; and a long drag."""

import statistics
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from selenium.webdriver import ActionChains, Keys

from benchmarks.report import report
from benchmarks.server import LINK
from tests.browser.page import Page
from tests.support import Server, wait_for

_MOVES = 25
# Times from the key press to the frame after the last of the charts has been redrawn.
_WATCH = """
window.plots = [...document.querySelectorAll(".js-plotly-plot")].filter(
  (plot) => !arguments[0] || plot.getBoundingClientRect().top < innerHeight);
window.afterFrame = (then) => requestAnimationFrame(() => {
  const channel = new MessageChannel();
  channel.port1.onmessage = then;
  channel.port2.postMessage(0);
});
window.times = [];
window.states = [];
let began, waiting = new Set();
addEventListener("keydown", (event) => ([began, waiting] = [event.timeStamp, new Set(plots)]), true);
for (const plot of plots) plot.on("plotly_afterplot", () => {
  if (waiting.delete(plot) && !waiting.size) afterFrame(() => {
    times.push(performance.now() - began);
    states.push(plots.map((each) => structuredClone([each.data, each.layout])));
  });
});
return plots.length;
"""
_FLOOR = """
const done = arguments[0], floor = [];
for (const state of states) {
  await new Promise((resume) => setTimeout(resume, 200));
  const began = performance.now();
  await Promise.all(plots.map((plot, at) => Plotly.react(plot, ...state[at], plot._context)));
  await new Promise(afterFrame);
  floor.push(performance.now() - began);
}
done(floor);
"""
_COUNT_REQUESTS = """
Object.assign(window, { flying: 0, mostFlying: 0, paints: [] });
const real = fetch;
window.fetch = (...given) => {
  mostFlying = Math.max(mostFlying, ++flying);
  return real(...given).finally(() => flying--);
};
const painted = () => requestAnimationFrame(() => paints.push(performance.now()));
document.getElementById("chart-I").on("plotly_afterplot", painted);
"""


def move_to_paint(page: Page, visible_only: bool) -> tuple[float, int]:
    """The median in milliseconds, and the number of charts."""
    charts = page.js(_WATCH, visible_only)
    page.js("arguments[0].focus({preventScroll: true})", page.find("#slider-beta [role=slider]"))
    for move in range(_MOVES):
        ActionChains(page.driver).send_keys(Keys.RIGHT).perform()
        time.sleep(0.9)  # asking the browser meanwhile would slow it
        wait_for(lambda done=move: page.js("return times.length") > done)
    return statistics.median(page.js("return times")), charts


def plain_dash(page: Page) -> float:
    with Server(command=[sys.executable, "-m", "benchmarks.plain_dash"]) as server:
        page.driver.get(server.url)
        wait_for(lambda: len(page.all(".js-plotly-plot .scatterlayer .trace")) > 20)
        time.sleep(1)
        return move_to_paint(page, visible_only=False)[0]


def drag(page: Page) -> None:
    page.js(_COUNT_REQUESTS)
    thumb = page.find("#slider-beta [role=slider]")
    chain = ActionChains(page.driver, duration=30).click_and_hold(thumb)
    for _ in range(90):
        chain.move_by_offset(1, 0)
    began = time.perf_counter()
    chain.release().perform()
    lasted = time.perf_counter() - began
    page.settle()
    paints, most = page.js("return [paints, mostFlying]")
    gap = max(later - earlier for earlier, later in pairwise(paints))
    right = f"&beta={thumb.get_attribute('aria-valuenow')}&" in page.driver.current_url
    figure = f"{len(paints)} repaints, at most {gap:.0f} ms apart; {most} in flight"
    figure += "; right value" if right else "; wrong value"
    report(
        f"A drag of {lasted:.1f} s",
        figure,
        "",
        "repaints, 1 in flight, right value",
        gap < 500 and most == 1 and right,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server() as server:
        page = Page(Path(folder))
        try:
            plain = plain_dash(page)
            for height in (768, 1100):
                page.resize(1366, height)
                page.driver.get("about:blank")
                page.open(f"{server.url}#{LINK}")
                ours, charts = move_to_paint(page, visible_only=True)
                floor = statistics.median(page.driver.execute_async_script(_FLOOR))
                work = f"Slider move to paint, {charts} charts in sight"
                report(
                    work,
                    f"{ours:.0f} ms, {ours / plain:.2f} of it",
                    f"plain Dash: {plain:.0f} ms",
                    "half",
                    ours <= plain / 2,
                )
                report(
                    "The same",
                    f"{ours / floor:.2f} times",
                    f"`Plotly.react`: {floor:.0f} ms",
                    "1.5 times",
                    ours <= 1.5 * floor,
                )
            page.resize(1366, 768)
            page.open(f"{server.url}#{LINK}")
            drag(page)
        finally:
            page.driver.quit()
