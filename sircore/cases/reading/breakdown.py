"""Every disease and every age group of some files, which are parsed only once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from sircore.cases.reading.container import open_grids
from sircore.cases.reading.grid import Grid
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.reader import File, read_workbooks
from sircore.cases.reading.regions import Reading
from sircore.cases.reading.vocabulary import meaning
from sircore.names import fold
from sircore.notes import InputError, Question


class Breakdown:
    """Each part is read as its options would read it alone, and so may raise the same questions."""

    def __init__(self, files: Sequence[File], options: ReadOptions) -> None:
        self._files, self._options = files, options

    @cached_property
    def _workbooks(self) -> list[list[Grid]]:
        options = self._options
        return [
            open_grids(name, content, options, Decisions(), lambda _: None) for name, content in self._files
        ]

    def by_disease(self) -> dict[str, Reading]:
        """Empty where the files have only one disease, or the options choose one."""
        return {name: self.read(options) for name, options in self.diseases(self._options).items()}

    def every_disease(self, choose: Callable[[list[str]], list[str]] = list) -> list[Reading]:
        """One reading of each disease that the options leave, or of those that are chosen among them."""
        try:
            return [self.read(self._options)]
        except Question as question:
            by_disease = _options_by_disease(question, self._options)
        return [self.read(by_disease[name]) for name in choose(list(by_disease))]

    def beside(self, disease: str) -> list[Reading]:
        """The other diseases than the one that the options chose, as far as they raise no question."""
        options = self._options
        where = {title: value for title, value in options.where.items() if not _names(value, disease)}
        columns = {role: title for role, title in options.columns.items() if not meaning(title).disease}
        if (where, columns) == (options.where, options.columns):
            return []
        readings = []
        with suppress(InputError):
            for name, own in self.diseases(replace(options, where=where, columns=columns)).items():
                with suppress(InputError):
                    readings += [] if _names(name, disease) else [self.read(own)]
        return readings

    def by_age(self, disease: str = "") -> dict[str, Reading]:
        """`disease` is a key of `by_disease`. Groups may overlap, as the file's do."""
        whole = self.read(self.diseases(self._options)[disease] if disease else self._options)
        return {name: self.read(options) for name, options in whole.decisions.ages.items()}

    def diseases(self, options: ReadOptions) -> dict[str, ReadOptions]:
        try:
            self.read(options)
        except Question as question:
            return _options_by_disease(question, options)
        return {}

    def read(self, options: ReadOptions) -> Reading:
        return read_workbooks(self._workbooks, len(self._workbooks), options, Decisions())


def _options_by_disease(question: Question, options: ReadOptions) -> dict[str, ReadOptions]:
    if question.code != "which-disease":
        raise question
    column, names = question.values["column"], question.values["choices"]
    return {name: replace(options, where={**options.where, column: name}) for name in names}


def _names(label: str, disease: str) -> bool:
    return bool(disease) and fold(disease) in (fold(label), fold(meaning(label).disease))
