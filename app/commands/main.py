"""The command line's arguments and exit codes. docs/command-line.md is its manual."""

import argparse
import io
import os
import sys
from typing import NoReturn

from app.commands import fit, forecast, plan, report, scenario, source
from app.commands.terminal import tell, words
from app.results.countries import Countries
from sircore.cases.sources.entries import load_sources
from sircore.fitting.options import FitOptions
from sircore.forecasting.backtest import PAST_WEEKS
from sircore.forecasting.scores import HORIZONS
from sircore.notes import InputError, Question

BAD_INPUT, AMBIGUOUS_FILE = 2, 3


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError("bad-arguments", reason=" ".join(message.split()), command=self.prog)

    def option(self, flag: str, **settings: object) -> None:
        self.add_argument(flag, help=words(f"option.{flag.lstrip('-')}"), **settings)  # type: ignore[arg-type]


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments = ["serve", *arguments]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # whatever the locale: names and symbols are not ASCII
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        parsed = _parser().parse_args(arguments)
        code = parsed.run(parsed)
        sys.stdout.flush()
    except Question as question:
        tell(f"{words.error(question)} {words(f'answer.{question.code}', **question.values)}")
        return AMBIGUOUS_FILE
    except InputError as error:
        tell(words.error(error))
        return BAD_INPUT
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return code or 0


def _parser() -> _Parser:
    parser = _Parser(prog="sirdash", description=words("command.sirdash"))
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, run, declarations in (
        ("serve", _run_server, [_serve]),
        ("simulate", scenario.simulate, [_scenario, _simulate]),
        ("link", scenario.make_link, [_scenario]),
        ("read", source.read, [_files, _read]),
        ("fit", fit.fit, [_fit, _source]),
        ("forecast", forecast.forecast, [_source, _regions, _forecast]),
        ("plan", plan.plan, [_source, _regions, _plan]),
        ("report", report.report, [_source, _report]),
        ("backtest", forecast.backtest, [_source, _backtest]),
    ):
        about = words(f"command.{name}")
        command = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.set_defaults(run=run)
        for declare in declarations:
            declare(command)
    return parser


def _run_server(arguments: argparse.Namespace) -> None:
    from app.web.serve import serve  # Dash is slow to import, and no other command needs it

    sources = load_sources(arguments.sources)
    serve(
        arguments.host,
        arguments.port,
        arguments.workers,
        Countries(arguments.data),
        arguments.prefix,
        sources,
    )


def _serve(parser: _Parser) -> None:
    parser.option("--host", default="127.0.0.1")
    parser.option("--port", type=int, default=8050)
    parser.option("--prefix", default=os.environ.get("SIRDASH_PREFIX", ""), metavar="PATH")
    parser.option("--workers", type=int, default=2)
    parser.option("--sources", default=os.environ.get("SIRDASH_SOURCES"), metavar="FILE")
    parser.option("--data", metavar="FOLDER_OR_URL")


def _scenario(parser: _Parser) -> None:
    origin = parser.add_mutually_exclusive_group(required=True)
    origin.add_argument("--preset", metavar="NAME", help=words("option.preset"))
    origin.add_argument("--link", metavar="URL", help=words("option.link"))
    parser.option("--set", action="append", default=[], metavar="KEY=VALUE")


def _simulate(parser: _Parser) -> None:
    parser.option("--runs", type=int, metavar="N")


def _files(parser: _Parser, count: str = "+") -> None:
    parser.option("files", nargs=count, metavar="FILE")
    parser.option("--region", metavar="NAME")
    parser.option("--year", type=int, metavar="Y")
    parser.option("--date-order", metavar="dmy|mdy")
    parser.option("--column", action="append", default=[], metavar="ROLE=HEADER")
    parser.option("--counts", action="append", default=[], metavar="[ROLE=]new|cumulative|7-day")
    parser.option("--sheet", metavar="NAME")
    parser.option("--header-row", type=int, metavar="N")
    parser.option("--weeks", metavar="iso|epi")
    parser.option("--conflicts", metavar="latest|sum")
    parser.option("--encoding", metavar="NAME")
    parser.option("--where", action="append", default=[], metavar="COLUMN=VALUE")
    parser.option("--per", metavar="N")
    parser.option("--population", metavar="N")
    parser.option("--date-kind", metavar="onset|specimen|report|admission")


def _read(parser: _Parser) -> None:
    parser.option("--wards", action="store_true")
    parser.add_argument("--as-of", metavar="DATE", help=words("option.edition"))


def _source(parser: _Parser) -> None:
    _files(parser, "*")
    parser.option("--source", metavar="KEY")
    parser.option("--sources", default=os.environ.get("SIRDASH_SOURCES"), metavar="FILE")
    parser.option("--country", metavar="NAME")
    parser.option("--disease", metavar="NAME")
    parser.option("--data", metavar="FOLDER_OR_URL")


def _fit(parser: _Parser) -> None:
    parser.option("method", metavar="METHOD")
    parser.option("--from", dest="first", metavar="DATE")
    parser.option("--to", dest="last", metavar="DATE")
    parser.option("--fix", action="append", default=[], metavar="NAME=VALUE")
    parser.option("--lockdown", metavar="START:END")
    parser.option("--estimator", metavar="E")
    parser.option("--step-days", type=int, default=FitOptions.step_days, metavar="N")
    parser.option("--as-published", action="store_true")
    parser.option("--optimiser", default=FitOptions.optimiser)
    parser.option("--band", default=FitOptions.band)
    parser.option("--apply-to", metavar="COUNTRY")
    parser.option("--apply-on", metavar="DATE")


def _regions(parser: _Parser) -> None:
    parser.option("--all-regions", action="store_true")
    parser.option("--as-of", metavar="DATE")


def _forecast(parser: _Parser) -> None:
    parser.option("--ahead", type=int, default=HORIZONS, metavar="N")
    parser.option("--paths", type=int, metavar="N")
    parser.option("--hubverse", action="store_true")
    parser.option("--set", action="append", default=[], metavar="KEY=VALUE")


def _plan(parser: _Parser) -> None:
    parser.option("--diseases", metavar="all|NAME,NAME")
    parser.option("--course", metavar="usual|unchecked")
    parser.option("--immune", metavar="SHARE")
    parser.option("--admitted", metavar="SHARE")
    parser.option("--beds", metavar="N")
    parser.option("--icu", metavar="N")
    parser.option("--days", metavar="N")
    parser.option("--cut", metavar="SHARE")
    parser.option("--certainty", metavar="P")
    parser.option("--last-week", metavar="FILE")
    parser.option("--set", action="append", default=[], metavar="KEY=VALUE")


def _report(parser: _Parser) -> None:
    parser.option("--out", required=True, metavar="FILE")
    parser.option("--as-of", metavar="DATE")
    parser.option("--diseases", metavar="all|NAME,NAME")
    parser.option("--last-week", metavar="FILE")
    parser.option("--language", default="en", metavar="en|es")


def _backtest(parser: _Parser) -> None:
    parser.add_argument("--method", action="append", metavar="M", help=words("option.backtest-method"))
    parser.option("--as-of", metavar="DATE")
    parser.option("--peaks", action="store_true")
    parser.option("--past-weeks", type=int, default=PAST_WEEKS, metavar="N")
