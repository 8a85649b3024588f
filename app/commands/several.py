"""Reading every region with several of its diseases, for `--diseases` and the report."""

from argparse import Namespace
from dataclasses import replace

from app.commands.choices import chosen_diseases, options_in
from app.commands.published import Published
from app.commands.source import check_one_source, tell_reading
from app.commands.terminal import tell, words
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.reader import load
from sircore.cases.regions import Regions
from sircore.cases.series import CaseSeries
from sircore.estimating.ending import completeness_from
from sircore.notes import InputError


def regions_to_add_up(arguments: Namespace, published: Published | None = None) -> Regions:
    """With only the chosen diseases, in the order in which they were named."""
    check_one_source(arguments)
    if arguments.country:
        raise InputError("needs-files-or-source")
    regions = (published or Published.fetch(arguments)).regions() if arguments.source else _read(arguments)
    chosen = chosen_diseases(regions.diseases, arguments)
    population = options_in(arguments).population
    if population and len(regions.series) > 1 and not arguments.region:
        raise InputError("population-of-one-region")
    every = [
        replace(each, population=population) if population else each
        for disease in chosen
        for own in regions.series.values()
        for each in own
        if each.disease == disease
    ]
    return Regions.of(every, regions.totals)


def _read(arguments: Namespace) -> Regions:
    options = options_in(arguments)
    readings = Breakdown(load(arguments.files), options).every_disease(
        lambda found: chosen_diseases(found, arguments)
    )
    regions = Regions.read(readings)
    if not regions.series:
        readings[0].series(readings[0].listed_regions[0])  # raises the reason
    for reading in readings:
        readable = reading.readable(reading.listed_regions[:1]) or [next(iter(regions.series.values()))[0]]
        tell_reading(reading, readable[0])
    if unread := [name for each in readings for name in each.listed_regions if name not in regions.series]:
        tell(words("cli.regions-unread", names=list(dict.fromkeys(unread))))
    return regions


def with_late_reports(series: CaseSeries, earlier: CaseSeries | None) -> CaseSeries:
    """An earlier version shows how far the last reports get raised."""
    return replace(series, completeness=completeness_from(earlier, series)) if earlier else series
