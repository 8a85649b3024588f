"""Today's data in the page: a current source, and a file of several diseases."""

from app.state import link
from sircore.cases.sources.entries import load_sources
from tests.publisher import WAVE, admissions, let_a_day_pass
from tests.reading.samples import NEW, blocks, times
from tests.support import Server


def test_a_link_to_a_states_admissions_outlasts_a_revision(publisher, new_page):
    with Server("--sources", publisher.sources) as server:
        page = new_page(server.url)
        page.choose("place", "Flu admissions")
        page.choose("place", "Utah", search=True)
        page.click("#tab-data")
        assert page.text("h1") == "Utah · Influenza"
        assert "The <b>State</b> Office, copy of" in page.text("#data-sentence")
        assert page.traces("data-admissions")["Reported"] == WAVE
        page.click("#go-forecast")
        sent, shown = page.copy_link(), (page.text("h1"), page.text("#weeks"), page.traces("fan-admissions"))
        assert shown[0].startswith("Influenza will probably")

        publisher.table = admissions([*WAVE[:-1], 200, 120])
        let_a_day_pass(load_sources(publisher.sources)["flu"])
        page.choose("place", "Flu admissions", search=True)
        page.click("#tab-forecast")
        assert "The data now run to 27 Dec 2025" in page.text("#news")
        page.click("#tab-data")
        assert page.text("h1") == "Utah · Influenza"
        assert page.traces("data-admissions")["Reported"][-2:] == [200, 120]

        colleague = new_page(sent)
        assert (colleague.text("h1"), colleague.text("#weeks"), colleague.traces("fan-admissions")) == shown
        assert page.console_errors() == colleague.console_errors() == []


def test_switching_between_a_files_diseases(page, write):
    page.upload(
        write(blocks("pathogen,date,new cases", (["Influenza"], NEW), (["RSV"], times(NEW, 2))), "lab.csv")
    )
    assert "several diseases" in page.text("#file-summary")
    for disease, factor in (("RSV", 2), ("Influenza", 1)):
        page.choose("file-where-pathogen", disease)
        assert (page.text("h1"), max(page.traces("data")["Reported"])) == (f"lab · {disease}", factor * 1200)
    page.choose("date_kind", "Specimen taken")
    assert link.decode(page.driver.current_url).date_kind == "specimen"


def test_rates_are_turned_into_counts_on_the_page(page, write):
    page.upload(write("date,new cases per 100000\n2024-01-01,2.5\n2024-01-02,1.5\n2024-01-03,4.5\n"))
    assert "like rates" in page.text("#file-summary")
    page.type("file.population", "200,000")
    assert page.traces("data")["Reported"][-1] == 9
