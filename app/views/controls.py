"""Controls. Each names the action that it sends; assets/controls.js does the sending."""

import json
import math
from datetime import date
from typing import Any

from app.views.elements import Component, dmc, html
from app.views.screen import Screen
from sircore.days import Day


def element_id(prefix: str, key: str) -> str:
    return f"{prefix}-{key.replace('.', '-')}"


def button(label: str, do: str, value: str = "", key: str = "", style: str = "", **props: Any) -> Component:
    action = json.dumps({"do": do, "key": key or do, "value": value})
    return html.Button(label, type="button", className=f"button {style}", **{"data-action": action}, **props)


def box(screen: Screen, key: str, label: str, text: str, do: str = "set", **props: Any) -> Component:
    """A box that sends its text on Enter or on leaving it, and keeps refused text beside its error."""
    error, text = screen.take_refusal(key) or (None, text)
    attributes = {"data-do": do, "data-key": key, "autoComplete": "off"} | props.pop("attributes", {})
    return dmc.TextInput(
        id=element_id("box", key),
        label=label or None,
        value=text,
        error=error,
        inputProps=attributes,
        **props,
    )


def number_box(screen: Screen, key: str, label: str, value: float | None, **props: Any) -> Component:
    text = "" if value is None else screen.words.exact(value)
    return box(screen, key, label, text, "type", attributes={"inputMode": "decimal"}, **props)


def day_box(screen: Screen, key: str, label: str, day: Day | None, like: Day, **props: Any) -> Component:
    text = "" if day is None else str(day)
    if isinstance(like, date):
        # The browser shows its own format, which may not be the page's: 08/01 is spelt out below.
        written = "" if day is None else screen.words.day(day)
        props["description"] = ". ".join(filter(None, [written, props.get("description")])) or None
        order = ["label", "input", "description", "error"]
        return box(screen, key, label, text, attributes={"type": "date"}, inputWrapperOrder=order, **props)
    label = screen.words("control.day-number", label=label)
    return box(screen, key, label, text, attributes={"type": "text", "inputMode": "numeric"}, **props)


def slider(
    screen: Screen,
    key: str,
    label: str,
    value: float,
    hint: str,
    scale: tuple[float, float, float],
    log: bool = False,
) -> Component:
    """A slider and its typing box. `scale` is (low, high, step); it widens to hold a value beyond it."""
    low, high, step = scale
    position = math.log10(value) if log else value
    while position > high:
        high *= 2
    thumb = dmc.Slider(
        id={"slider": key, "log": log},
        value=position,
        min=low,
        max=high,
        step=step,
        updatemode="drag",
        label=None,
        thumbLabel=label,
        size="sm",
        thumbSize=18,
    )
    hint_line = html.P(hint, id=element_id("hint", key), className="hint")
    children = [number_box(screen, key, label, value, className="beside"), thumb, hint_line]
    return html.Div(children, id=element_id("slider", key), className="slider")


def segments(
    screen: Screen, key: str, label: str, value: str, options: dict[str, str], **props: Any
) -> Component:
    control = dmc.SegmentedControl(
        id={"do": "set", "choice": key},
        value=value,
        data=[{"value": name, "label": text} for name, text in options.items()],
        size="xs",
        **{"aria-label": label},
        **props,
    )
    return html.Div([control, refusal(screen, key)], id=element_id("choice", key))


def select(
    screen: Screen, key: str, label: str, value: str | None, data: list[Any], do: str = "set", **props: Any
) -> Component:
    error, _ = screen.take_refusal(key) or (None, None)
    control = dmc.Select(
        id={"do": do, "choice": key},
        label=label or None,
        value=value,
        data=data,
        error=error,
        allowDeselect=False,
        comboboxProps={"withinPortal": False, "keepMounted": False},
        **props,
    )
    return html.Div(control, id=element_id("choice", key))


def options(names: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in names.items()]


def tick(key: str, label: str, checked: bool, do: str = "set", **props: Any) -> Component:
    control = dmc.Checkbox(id={"do": do, "tick": key}, label=label, checked=checked, **props)
    return html.Div(control, id=element_id("tick", key), className="tick")


def refusal(screen: Screen, key: str) -> Component:
    """The place for the error of a control that has none of its own."""
    error, _ = screen.take_refusal(key) or ("", "")
    return html.P(error, id=element_id("refusal", key), className="refusal", role="alert")


def row(*children: Component) -> Component:
    return html.Div(list(children), className="row")
