"""What every result is computed from."""

from dataclasses import dataclass
from functools import cached_property

from app.locale import Words
from app.results.countries import Countries
from app.results.places import place_label, region_label, series_of
from app.state.link import DEFAULT_ADDRESS
from app.state.packing import unpack
from app.state.page import PageState
from sircore.cases.series import CaseSeries
from sircore.notes import InputError


@dataclass
class Context:
    """A state, in one reader's language. `address` is the page's own, for printing links."""

    state: PageState
    words: Words
    countries: Countries
    address: str = DEFAULT_ADDRESS

    @cached_property
    def series_or_error(self) -> CaseSeries | InputError:
        try:
            return series_of(self.state, self.countries)
        except InputError as error:
            return error

    @property
    def series(self) -> CaseSeries | None:
        return self.series_or_error if isinstance(self.series_or_error, CaseSeries) else None

    @property
    def place_name(self) -> str:
        if self.state.place == "upload" and self.state.others:
            return f"{region_label(unpack(self.state.data).name, self.words)} · {self.words('profile.all')}"
        return place_label(self.state.place, self.state.data, self.countries, self.words)
