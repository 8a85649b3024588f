"""Five questions, each answered from the page alone in at most eight actions, with the answer in sight."""

import re
import time
from datetime import date

import pytest
from selenium.webdriver import ActionChains, Keys

from app.state import link
from tests.support import ADVICE, need_shared, wait_for

IN_SIGHT = """
scrollTo(0, 0);
const box = document.querySelector(arguments[0]).getBoundingClientRect();
return box.height > 0 && box.bottom <= innerHeight;
"""


def seen(page, selector):
    text = page.text(selector)
    assert page.js(IN_SIGHT, selector), selector
    return text


def number(pattern, text):
    value, millions = re.search(pattern.replace("#", r"([\d,.]*\d)( million)?"), text).groups()
    return float(value.replace(",", "")) * (1e6 if millions else 1)


def test_germany_by_christmas_with_and_without_a_lockdown(page):
    need_shared("data/jhu")
    page.choose("place", "Germany", search=True)
    page.type("as_of", "2020-10-25")
    page.type("until", "2020-12-25")
    assert seen(page, "h1").startswith("If nobody reacts, cases")
    free = number("#", page.text(".figure-total .value"))
    page.type("lockdown.start", "2020-11-02")
    assert seen(page, "h1").startswith("With this measure")
    held = number("#", page.text(".figure-total .value"))
    assert number("averts about #", seen(page, "#effect")) == pytest.approx(free - held, rel=0.25)
    assert held < free / 2
    seen(page, "#chart-counts")
    growth = re.search(r"\+\d+%", page.text("#origin"))[0]
    page.click("#tab-forecast")
    assert growth in seen(page, ".figure-growth")


def test_which_district_and_whether_last_weeks_advice_stands(page, new_page):
    page.upload(ADVICE / "districts.csv")
    page.click("#tab-regions")
    growth = re.match(r"Lakeside\s.*↑ \+(\d+%)", seen(page, "#regions-table tbody tr"), re.DOTALL)[1]
    page.click("[data-region=Lakeside]")
    assert f"Reported cases are up {growth} a week" in seen(page, "#forecast-lede")
    page.click("#tab-options")
    page.type("hospital.beds", "500")
    # 90,000 people, of whom one reported case in twenty is admitted, seldom need so many.
    assert "500 beds for Lakeside should do" in seen(page, "h1")
    page.type("hospital.beds", "250")
    assert re.search(
        r"250 beds for Lakeside will probably .* it takes \d+ beds to be 90% sure", seen(page, "h1")
    )
    assert re.search(r"\d+% less contact from 14 Dec 2026", seen(page, "#cut"))
    seen(page, "#chart-compare-beds")
    page.click("#apply-mildest")
    assert number("#%", page.text("#compare-table tbody tr:last-child td:last-child")) <= 10
    page.click("#keep")

    colleague = new_page(page.copy_link())
    colleague.upload(ADVICE / "districts-a-week-later.csv")
    assert seen(colleague, "#moved").startswith("The last advice")
    assert "The data now run to 20 Dec 2026" in seen(colleague, "#news")
    assert colleague.find("#choice-place input").get_attribute("value") == "Lakeside"
    assert colleague.text("#compare-table tbody th") == "No new measure"
    assert (len(colleague.all("#compare-table tbody tr")), colleague.console_errors()) == (2, [])


def test_will_300_beds_do_this_winter(page):
    page.upload(ADVICE / "flu.csv")
    page.click("#go-options")
    page.type("hospital.beds", "300")
    assert re.match(r"300 beds will probably do, but it takes [345]\d0 beds", seen(page, "h1"))
    # Earlier winters, at 220 to 310 admissions a week and stays of five or six days, came close to 300.
    assert 10 < number("is #%", seen(page, "#risk")) < 50
    seen(page, "#chart-compare-beds")


def test_how_large_measles_can_get_and_what_2000_doses_save(page):
    page.upload(ADVICE / "measles.csv")
    page.click("#go-scenario")
    page.type("population", "60,000")
    page.type("immune", "88%")
    usual = number("Expect about # more cases", seen(page, "h1"))
    page.click_text("#choice-course label", "If nobody reacts")
    assert seen(page, "h1").startswith("If nobody reacts")
    assert usual < number("#", page.text(".figure-total .value")) < 7200
    page.click("#add-campaign")
    page.type("vaccine.total", "2,000")
    assert seen(page, "h1").startswith("With this campaign")
    assert 200 < number("averts about #", seen(page, "#effect")) < 2000
    seen(page, "#chart-counts")


def test_on_a_phone_the_headline_and_a_chart_stay_above_the_sliders(page):
    page.resize(375, 700)
    page.drag("delay", 12)
    tops = page.js(
        "return ['h1', '#chart-I', '#slider-delay']"
        ".map(css => document.querySelector(css).getBoundingClientRect().top)"
    )
    assert 0 <= tops[0] < tops[1] < tops[2] < 700


def test_a_date_typed_at_speed_counts_once_it_is_whole(page):
    page.upload(ADVICE / "flu.csv")
    box = page.reach("[data-key=as_of]")
    page.js("arguments[0].focus()", box)
    for key in "11112026":  # the same in either order of day and month
        ActionChains(page.driver).send_keys(key).pause(0.15).perform()
    ActionChains(page.driver).send_keys(Keys.ENTER).perform()
    page.settle()
    assert link.decode(page.driver.current_url).forecast.as_of == date(2026, 11, 11)


def test_printing_waits_for_the_paragraph_that_is_being_typed(page):
    page.click("#tab-options")
    page.click("#go-briefing")
    page.js("window.print = () => (window.printed = document.getElementById('page-one').textContent)")
    page.reach("[data-key=paragraph]").send_keys("Please decide today.", Keys.CONTROL, "p")
    assert "Please decide today." in wait_for(lambda: page.js("return window.printed"))


def test_a_date_is_not_overwritten_by_the_reply_to_the_one_before(page):
    page.upload(ADVICE / "flu.csv")
    page.click("#go-options")
    page.type("hospital.beds", "300")
    page.type("lockdown.start", "2026-12-20")
    page.type("lockdown.end", "2027-05-05")
    page.driver.set_network_conditions(latency=300, throughput=10**9)
    for key, digits, pause in (("lockdown.start", "01012027", 0.02), ("lockdown.end", "03032027", 0.2)):
        page.js("arguments[0].focus()", page.find(f"[data-key='{key}']"))
        keys = ActionChains(page.driver)
        for digit in digits:
            keys.send_keys(digit).pause(pause)
        keys.perform()
    ActionChains(page.driver).send_keys(Keys.ENTER).perform()
    page.settle()
    page.driver.delete_network_conditions()
    (measure,) = link.decode(page.driver.current_url).scenario.measures
    assert (measure.start, measure.end) == (date(2027, 1, 1), date(2027, 3, 3))


def test_printing_is_done_once_and_only_for_the_briefing(page):
    page.click("#tab-options")
    page.click("#go-briefing")
    page.js("window.printed = 0; window.print = () => window.printed++")
    while_busy = "document.getElementById('page-one').classList.add('drawing')"
    for leave, printed in (
        ("document.querySelector('.drawing').classList.remove('drawing')", 1),
        ("back.click()", 1),
    ):
        page.js(while_busy)
        for _ in range(2):
            page.find("#print").click()
            time.sleep(0.3)
        page.js(leave)
        page.settle()
        time.sleep(0.5)
        assert page.js("return window.printed") == printed


def test_a_date_picked_from_the_calendar_counts_without_leaving_the_box(page):
    page.upload(ADVICE / "flu.csv")
    page.js("arguments[0].focus()", page.reach("[data-key=as_of]"))
    page.type("as_of", "2026-11-14")
    assert link.decode(page.driver.current_url).forecast.as_of == date(2026, 11, 14)


def test_a_pause_sends_a_typed_date_and_no_unchanged_one(page):
    page.upload(ADVICE / "flu.csv")
    page.click("#go-options")
    before = page.driver.current_url
    page.js("arguments[0].focus()", page.reach("[data-key=until]"))
    ActionChains(page.driver).send_keys(Keys.ARROW_RIGHT, Keys.ARROW_LEFT).pause(1.6).perform()
    page.settle()
    assert page.driver.current_url == before
    ActionChains(page.driver).send_keys("0303").pause(1.6).perform()
    page.settle()
    assert link.decode(page.driver.current_url).scenario.days == (date(2027, 3, 3) - date(2026, 12, 13)).days
