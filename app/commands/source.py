"""`read`, and the data of the commands that take a SOURCE."""

from argparse import Namespace
from dataclasses import replace
from itertools import compress

import numpy as np

from app.commands.choices import chosen_diseases, options_in, region_in
from app.commands.published import Published
from app.commands.terminal import print_csv, tell, words
from app.results.contents import describe_reading, summarise
from app.results.countries import Countries
from app.state.fields import read_number
from sircore.cases.download import download_archive
from sircore.cases.faults import find_faults
from sircore.cases.jhu import Archive
from sircore.cases.outbreaks import OUTBREAKS, outbreak
from sircore.cases.reading.ledger import ColumnUse
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.reader import load, read_files, read_region
from sircore.cases.reading.regions import ALL, Reading
from sircore.cases.regions import Regions
from sircore.cases.series import CASE_COUNTS, WARD_COUNTS, CaseSeries
from sircore.diseases.profiles import Disease
from sircore.names import fold
from sircore.notes import InputError, Question
from sircore.tables import Columns


def read(arguments: Namespace) -> None:
    every = read_regions(arguments, all_of_them=arguments.region is None)
    counts = CASE_COUNTS + WARD_COUNTS * arguments.wards
    if not arguments.wards and any(series.main_count in WARD_COUNTS for series in every):
        tell(words("cli.needs-wards"))
    print_csv(_with_any_of(series, counts) for series in every)


def _with_any_of(series: CaseSeries, counts: tuple[str, ...]) -> Columns:
    """Without the days that have only counts which are not printed."""
    known = np.isfinite(np.array([getattr(series, name) for name in counts])).sum(axis=0) > 0
    return {heading: list(compress(values, known)) for heading, values in series.columns(counts).items()}


def read_regions(arguments: Namespace, all_of_them: bool, with_peers: bool = False) -> list[CaseSeries]:
    """Read the files, and say on standard error what was understood and what is wrong with them."""
    options, files = options_in(arguments), load(arguments.files)
    attempts: list[Decisions] = []

    def attempt(options: ReadOptions, decisions: Decisions) -> Reading:
        attempts.append(decisions)
        return read_files(files, options, decisions)

    try:
        if all_of_them and options.population is None:
            reading = attempt(options, Decisions())
            every = [reading.series(name) for name in reading.listed_regions]
        else:  # a population is one region's
            reading, series = read_region(attempt, options, arguments.region)
            every = [replace(series, peers=reading.peers) if with_peers else series]
    except Question:
        if any(use.is_doubtful for use in attempts[-1].columns):
            _tell_columns(attempts[-1].columns)
        raise
    tell_reading(reading, every[0])
    for note in find_faults(every[0]) if len(every) == 1 else []:
        tell(words.note(note))
    return every


def tell_reading(reading: Reading, series: CaseSeries) -> None:
    tell(describe_reading(summarise(reading, series), words))
    _tell_columns(reading.decisions.columns)
    for note in reading.decisions.notes:
        tell(words.note(note))


def _tell_columns(uses: list[ColumnUse]) -> None:
    """A line for each role and each reason, as a file may have hundreds of columns."""
    groups: dict[tuple[str, str, bool], list[str]] = {}
    for use in sorted(uses, key=lambda each: not each.role):
        title = words("cli.column", title=use.title)
        groups.setdefault((use.role, use.reason, use.is_doubtful), []).append(title)
    for (role, reason, is_doubtful), titles in groups.items():
        columns = ", ".join(dict.fromkeys(titles))
        if role:
            tell(words("cli.proposed" if is_doubtful else "cli.used", role=role, columns=columns))
        else:
            why = words(f"left-out.{reason}")
            tell(words("cli.columns-left-out", count=len(set(titles)), columns=columns, reason=why))


def read_source(arguments: Namespace, with_peers: bool = False) -> tuple[str, CaseSeries]:
    check_one_source(arguments)
    if arguments.source:
        regions = Published.fetch(arguments).regions()
        place, series = "upload", _of_its_disease(regions, arguments)
    elif arguments.files:
        place, series = "upload", read_regions(arguments, False, with_peers)[0]
    else:
        place, series = named_place(arguments.country, Countries(arguments.data))
    if arguments.population:
        series = replace(series, population=read_number("population", arguments.population))
    return place, series


def _of_its_disease(regions: Regions, arguments: Namespace) -> CaseSeries:
    name, disease = region_in(regions, arguments.region), chosen_diseases(regions.diseases, arguments)[0]
    for series in regions.series[name]:
        if series.disease == disease:
            return series
    raise InputError("region-lacks-disease", name=name, disease=disease)


def check_one_source(arguments: Namespace) -> None:
    if sum(map(bool, (arguments.country, arguments.files, arguments.source))) != 1:
        raise InputError("needs-one-source")


def disease_of(arguments: Namespace) -> Disease:
    disease = Disease.named(arguments.disease)
    if disease.lacks_generation:
        tell(words("cli.other-disease"))
    return disease


def named_place(name: str, countries: Countries) -> tuple[str, CaseSeries]:
    for key in OUTBREAKS:
        if fold(name) in (fold(key), fold(words(f"outbreak.{key}"))):
            return f"outbreak:{key}", outbreak(key)
    archive = _archive(countries)
    series = archive.find(name)
    return f"country:{series.name}", series


def every_region(arguments: Namespace) -> list[CaseSeries]:
    if arguments.country or arguments.region or arguments.population:
        raise InputError("all-regions-alone")
    if arguments.source:
        check_one_source(arguments)
        regions = Published.fetch(arguments).regions()
        disease = chosen_diseases(regions.diseases, arguments)[0]
        return [
            each
            for name, own in regions.series.items()
            for each in own
            if each.disease == disease and name != ALL
        ]
    if arguments.files:
        return read_regions(arguments, all_of_them=True)
    return list(_archive(Countries(arguments.data)).countries.values())


def _archive(countries: Countries) -> Archive:
    if countries.url and countries.needs_download:
        tell(words("cli.downloading"))
        download_archive(countries.url, countries.folder, lambda _: None)
    archive = countries.archive()
    if archive is None:
        raise countries.status().failure or InputError("cache-not-writable")
    return archive
