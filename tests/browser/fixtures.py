import os

import pytest

from tests.browser.page import CHROMIUM, DRIVER, Page
from tests.support import Server


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def new_page(tmp_path):
    """Opens browsers, each with a profile of its own."""
    if not (CHROMIUM and DRIVER):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install Chromium and chromedriver, on PATH")
    pages = []

    def launch(url, **settings):
        pages.append(Page(tmp_path, **settings))
        pages[-1].open(url)
        return pages[-1]

    yield launch
    for each in pages:
        each.driver.quit()


@pytest.fixture
def page(server, new_page):
    opened = new_page(server.url)
    yield opened
    assert opened.console_errors() == []
