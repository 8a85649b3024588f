"""What the Data view says of the uploaded file itself. The browser keeps these slots with the file."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results.answer_texts import as_command_line, as_source_entry
from app.results.column_roles import for_another_disease
from app.results.contents import describe_reading
from app.results.file_reading import FileReading
from app.results.places import region_label
from app.state.answers import read_options
from app.state.upload import Upload
from app.views.data.column_table import answer, column_slots, regions_in_columns
from app.views.screen import Screen
from app.views.widgets.blocks import notices, section, table
from app.views.widgets.controls import box, options, select
from sircore.cases.reading.options import (
    CONFLICT_RULES,
    DATE_ORDERS,
    KINDS,
    WEEK_SYSTEMS,
)
from sircore.cases.reading.regions import ALL
from sircore.cases.reading.selection import DISEASE
from sircore.cases.reading.text import ENCODINGS
from sircore.cases.series import CUMULATIVE

_MOST_TITLES = 300


def file_slots(screen: Screen, upload: Upload, result: FileReading) -> dict[str, Any]:
    words, names = screen.words, [name for name, _ in upload.files]
    notes = [words.note(note) for note in result.decisions.notes]
    if result.is_recalled:
        notes.insert(0, words("data.recalled"))
    remarks = notices("file", map(words.note, result.lost), notes)
    if result.error is not None:
        where = (
            "answer-columns" if any(use.is_doubtful for use in result.decisions.columns) else "answer-below"
        )
        problem = html.P(words.error(result.error), className="question", role="alert")
        lead = [html.H2(words("data.not-used", names=names)), problem, html.P(words(f"data.{where}"))]
    else:
        sentence = describe_reading(result.contents, words) if result.contents else ""
        lead = [
            html.H2(words("data.file", names=names)),
            html.P(sentence, id="file-sentence", className="sentence"),
        ]
    rows = result.decisions.first_rows
    preview = [html.H2(words("data.file-rows")), _preview(rows, words)] if rows else None
    return column_slots(screen, result) | {
        "file-lead": html.Div([*lead, remarks], id="file-summary", className="card stack"),
        "file-controls": section(
            "decisions", words("data.decisions"), *_controls(screen, result), _to_copy(result, words)
        ),
        "file-rows": preview and html.Div(preview, className="card stack"),
    }


def region_options(result: FileReading, words: Words) -> list[dict[str, str]]:
    return options({f"region:{name}": region_label(name, words) for name in result.regions})


def _to_copy(result: FileReading, words: Words) -> Component | None:
    if result.error is not None or not any(key != "region" for key in result.chosen):
        return None
    given = read_options(result.chosen)
    region = result.region if len(result.regions) > 1 and result.region != ALL else ""
    texts = {"command": as_command_line(given, region), "source": as_source_entry(given, region)}
    parts: list[Component] = [html.Summary(words("data.reuse"))]
    for name, text in texts.items():
        copy = dmc.CopyButton(
            words("data.copy"), value=text, copiedChildren=words("data.copied"), variant="default", size="xs"
        )
        parts += [
            html.Div([html.H3(words(f"data.reuse-{name}")), copy], className="toolbar"),
            html.Pre(text, id=f"answers-{name}"),
        ]
    return html.Details(parts, id="reuse")


def _preview(rows: list[list[str]], words: Words) -> Component:
    header = [title or f"#{number}" for number, title in enumerate(rows[0], 1)]
    return table(words("data.file-rows"), header, [[row[0] or "–", *row[1:]] for row in rows[1:]])


def _controls(screen: Screen, result: FileReading) -> list[Component]:
    words, decisions = screen.words, result.decisions
    current = decisions.taken | result.chosen

    def label(key: str) -> str:
        if key.startswith("where."):
            column = key.removeprefix("where.")
            return words("decision.disease") if column == DISEASE else words("decision.where", column=column)
        return words(f"decision.{key.replace('.', '-')}")

    def pick(key: str, names: dict[str, str], **props: Any) -> Component:
        is_open = decisions.taken.get(key) == "" and key not in result.chosen and result.error is not None
        is_open &= key != "column.region"  # many files have none
        not_reached = result.error is not None and key not in current
        value = None if is_open or not_reached else current.get(key, "")
        outdated = for_another_disease(result.chosen) if key == f"where.{DISEASE}" else {}
        labels = {answer({key: None}): words("data.automatic")} if key in result.chosen else {}
        labels |= {answer(outdated | {key: name}): text for name, text in names.items()}
        settings = {
            "placeholder": words("data.choose" if is_open else "data.automatic"),
            "className": "open" if is_open else "",
        } | props
        return select(
            screen,
            f"file.{key}",
            label(key),
            answer(outdated | {key: value}) if value in names else None,
            options(labels),
            "read",
            **settings,
        )

    def typed(key: str) -> Component:
        return box(
            screen,
            f"file.{key}",
            label(key),
            current.get(key, ""),
            "read",
            className="" if current.get(key) else "open",
        )

    def worded(names: tuple[str, ...]) -> dict[str, str]:
        return {name: words(f"reading.{name}") for name in names}

    controls = [
        pick(f"where.{column}", {value: value for value in values if value}, searchable=len(values) > 12)
        for column, values in decisions.filters.items()
    ]
    controls += [typed(key) for key in ("year", "per", "population") if key in current]
    for key, names in (("date_order", DATE_ORDERS), ("weeks", WEEK_SYSTEMS), ("conflicts", CONFLICT_RULES)):
        if key in current:
            controls.append(pick(key, worded(names)))
    if decisions.sheets:
        controls.append(pick("sheet", {name: name for name in decisions.sheets}))
    controls += [pick(f"counts.{role}", worded(KINDS)) for role in CUMULATIVE if f"counts.{role}" in current]
    titles = {title: title[:60] for title in decisions.titles[:_MOST_TITLES]}
    if titles and "column.date" in current:
        controls.append(pick("column.date", titles))
    roles = ["region", "population", "sum"] if titles else []
    controls += [pick(f"column.{role}", {"": words("data.no-column")} | titles) for role in roles]
    if any(note.code == "case-list" for note in decisions.notes):  # its other counts are columns of dates
        controls += [
            pick(f"column.{role}", {"": words("data.no-column")})
            for role in ("deaths", "recovered", "admissions")
            if f"column.{role}" in result.chosen or (result.series and result.series.has(role))
        ]
    if (by_column := regions_in_columns(screen, result)) is not None:
        controls.append(by_column)
    controls.append(typed("header_row"))
    if "encoding" in current:
        controls.append(pick("encoding", {name: name for name in ENCODINGS}))
    return controls
