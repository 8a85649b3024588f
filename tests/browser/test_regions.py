"""The Regions view, its report, and the regions that the browser keeps."""

import base64
import re

import pytest
from selenium.webdriver import ActionChains

from app.locale import words_for
from tests import winter
from tests.browser.test_access import assert_accessible
from tests.support import wait_for

EXAMPLE = {
    "en": "The winter of 2024–25: three viruses in the US states",
    "es": "El invierno de 2024–25: tres virus en los estados de EE. UU.",
}
ALL_IN_SIGHT = """
return [...document.querySelectorAll("td")].every((each) => each.getBoundingClientRect().right <= innerWidth);
"""


def printed_pages(page):
    pdf = base64.b64decode(
        page.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
    )
    return len(re.findall(rb"/Type /Page\b", pdf))


def place(page):
    return page.find("#choice-place input").get_attribute("value")


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_report_is_printed_in_three_actions_and_its_file_says_the_same(server, new_page, language):
    page = new_page(server.url, language=language)
    page.js("window.print = () => (window.printed = true)")
    page.choose("place", EXAMPLE[language])
    page.click("#print-regions")
    wait_for(lambda: page.js("return window.printed"))
    headline = page.text("h1")
    assert ("Arizona" in headline, len(page.all("#regions-table tbody tr"))) == (True, 52)
    assert printed_pages(page) <= 2
    assert_accessible(page)
    page.click("#export summary")
    report = page.download("#export-html", ".html")
    assert all(url.startswith(server.url) for url in page.requested_urls())
    assert page.console_errors() == []
    for address in (page.driver.current_url, report.as_uri()):
        page.resize(375, 700)
        page.open(address)
        assert (page.text("h1"), page.js(ALL_IN_SIGHT)) == (headline, True)
    assert printed_pages(page) <= 2


def test_the_regions_outlast_a_reload_travel_in_the_scenario_file_and_can_be_forgotten(
    page, server, new_page, write
):
    page.upload(write(winter.table(last="2024-12-14").replace("Influenza", "Flu")))
    page.choose("file-where-disease", "Flu")
    page.click("#tab-regions")
    page.driver.refresh()
    page.find("#regions-news h2")
    picture = page.reach("#map")
    to_utah = round(-0.27 * picture.size["width"]), round(-0.07 * picture.size["height"])
    ActionChains(page.driver).move_to_element_with_offset(picture, *to_utah).click().perform()
    page.settle()
    assert (place(page), "Influenza" in page.text("#forecast-headline")) == ("Utah", True)
    page.choose("disease", words_for("en")("profile.all"))
    assert {"Flu", "COVID-19", "RSV"} <= set(re.split(r"\s+", page.text("#view-forecast")))
    page.click("#export summary")
    saved, own_link = page.download("#export-scenario", ".json"), page.copy_link()

    colleague = new_page(own_link)
    colleague.click("#tab-regions")
    assert colleague.text("h1") == "This link holds only one region"
    colleague.upload(saved)
    colleague.click("#tab-regions")
    colleague.click("#regions-table [data-region=Ohio]")
    assert (place(colleague), colleague.console_errors()) == ("Ohio", [])

    page.click("#tab-regions")
    page.click("#forget")
    page.driver.refresh()
    page.find("#upload-regions")
    assert page.text("h1") == "This link holds only one region"
