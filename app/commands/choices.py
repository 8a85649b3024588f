"""What the arguments choose of the data: how they are read, the region and the diseases."""

from argparse import Namespace
from collections.abc import Sequence

from app.commands.terminal import pairs
from app.state.fields import read_number
from sircore.cases.reading.options import ReadOptions
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.regions import Regions
from sircore.cases.series import CUMULATIVE
from sircore.days import parse_day
from sircore.names import find_name, fold
from sircore.notes import InputError, Question
from sircore.planning.sharing import MOST_DISEASES


def options_in(arguments: Namespace) -> ReadOptions:
    columns = {_role(role): title for role, title in pairs(arguments.column).items()}
    counts: dict[str, str] = {}
    for text in arguments.counts:
        role, _, kind = text.rpartition("=")
        counts |= dict.fromkeys([_role(role)] if role else CUMULATIVE, kind)
    plain = {
        name: getattr(arguments, name)
        for name in (
            "sheet",
            "header_row",
            "encoding",
            "year",
            "date_order",
            "weeks",
            "conflicts",
            "date_kind",
        )
    }
    plain |= {
        name: read_number(name, text) for name in ("per", "population") if (text := getattr(arguments, name))
    }
    if as_of := getattr(arguments, "as_of", None):
        plain["as_of"] = parse_day(as_of)
    return ReadOptions(columns=columns, counts=counts, where=pairs(arguments.where), **plain)


def _role(name: str) -> str:
    return "confirmed" if name.lower() == "cases" else name.lower()


def region_in(regions: Regions, given: str | None) -> str:
    """By its name or its code."""
    if given is None:
        if len(regions.series) > 1:
            raise Question("which-region", choices=list(regions.series))
        return next(iter(regions.series))
    by_code = {fold(own[0].code): name for name, own in regions.series.items() if own[0].code}
    is_a_name = fold(given) in map(fold, regions.series)
    return find_name(
        given if is_a_name else by_code.get(fold(given), given), regions.series, "unknown-region"
    )


def chosen_diseases(diseases: Sequence[str], arguments: Namespace) -> list[str]:
    """Those of `--diseases`, or else the one that `--disease` names. Several are never added up unasked."""
    text = getattr(arguments, "diseases", None)
    if len(diseases) == 1 and (not text or fold(text) == "all"):
        return list(diseases)
    if not (text := text or arguments.disease):
        raise Question("which-diseases", choices=list(diseases))
    chosen = list(diseases) if fold(text) == "all" else [_find(each, diseases) for each in text.split(",")]
    if len(chosen) > MOST_DISEASES:
        raise InputError("too-many-diseases", limit=MOST_DISEASES)
    return list(dict.fromkeys(chosen))


def _find(name: str, diseases: Sequence[str]) -> str:
    """ "flu" and "covid" name "Influenza" and "SARS-CoV-2" too."""
    known = meaning(name).disease
    alike = [each for each in diseases if known and meaning(each).disease == known]
    return alike[0] if len(alike) == 1 else find_name(name.strip(), diseases, "unknown-value")
