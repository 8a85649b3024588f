"""Controls. Each is an Input, whose id names the action that the browser then puts on its queue."""

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, clientside_callback, html
from dash.development.base_component import Component

from app.views.screen import Screen
from sircore.days import Day

# Having no Output, this is not called for controls that the server draws: only for the user's changes.
clientside_callback(
    ClientsideFunction("sirdash", "controlUsed"),
    Input({"do": ALL, "box": ALL}, "value"),
    Input({"do": ALL, "choice": ALL}, "value"),
    Input({"do": ALL, "tick": ALL}, "checked"),
    Input({"do": ALL, "button": ALL, "key": ALL, "value": ALL}, "n_clicks"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("sirdash", "toolUsed"),
    Input({"tool": ALL, "on": ALL}, "n_clicks"),
    prevent_initial_call=True,
)


def element_id(prefix: str, key: str) -> str:
    return f"{prefix}-{re.sub(r'[. ]', '-', key)}"


def button(
    label: str, do: str, value: str = "", key: str = "", style: str = "", *, id: str, **props: Any
) -> Component:
    return _clickable(
        {"do": do, "button": id, "key": key or do, "value": value}, label, style, id=id, **props
    )


def tool_button(label: str, tool: str, on: str = "", style: str = "", *, id: str) -> Component:
    """A button whose work is the browser's own, such as printing."""
    return _clickable({"tool": tool, "on": on}, label, style, id=id)


def _clickable(input_id: dict[str, str], label: str, style: str, **props: Any) -> Component:
    """The Input is a wrapper, so that the button keeps a plain id for styles and labels."""
    inner = html.Button(label, type="button", className=f"button {style}", disable_n_clicks=True, **props)
    return html.Span(inner, id=input_id, className="region")


def box(screen: Screen, key: str, label: str, text: str, do: str = "set", **props: Any) -> Component:
    """A box that sends its text on Enter or on leaving it, and keeps refused text beside its error."""
    error, text = screen.take_refusal(key) or (None, text)
    attributes = {"data-key": key, "autoComplete": "off"} | props.pop("attributes", {})
    return dmc.TextInput(
        id={"do": do, "box": key},
        label=label or None,
        value=text,
        error=error,
        debounce=True,
        inputProps=attributes,
        **props,
    )


def text_area(screen: Screen, key: str, label: str, text: str) -> Component:
    error, text = screen.take_refusal(key) or (None, text)
    return dmc.Textarea(
        id={"do": "set", "box": key},
        label=label,
        value=text,
        error=error,
        debounce=True,
        inputProps={"data-key": key},
    )


def number_box(screen: Screen, key: str, label: str, value: float | None, **props: Any) -> Component:
    """It shows three figures, and the state keeps them all."""
    text = (
        ""
        if value is None
        else screen.words.exact(round(value) if abs(value) >= 100 else float(f"{value:.3g}"))
    )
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


@dataclass(frozen=True)
class Slider:
    """`scale` is (low, high, step), in powers of ten if `log`. It widens to hold a value beyond it."""

    key: str
    label: str
    value: float
    hint: str
    scale: tuple[float, float, float]
    log: bool = False

    @property
    def position(self) -> float:
        return math.log10(self.value) if self.log else self.value

    @property
    def high(self) -> float:
        high = self.scale[1]
        while self.position > high:
            high *= 2
        return high


def slider(screen: Screen, shown: Slider) -> Component:
    thumb = dmc.Slider(
        id={"slider": shown.key, "log": shown.log},
        value=shown.position,
        min=shown.scale[0],
        max=shown.high,
        step=shown.scale[2],
        label=None,
        thumbLabel=shown.label,
        size="sm",
        thumbSize=18,
    )
    reading = html.Div(
        slider_reading(screen, shown), id=f"reading-{shown.key}", className="region", disable_n_clicks=True
    )
    return html.Div([reading, thumb], id=element_id("slider", shown.key), className="slider")


def slider_reading(screen: Screen, shown: Slider) -> list[Component]:
    """The typing box and the hint, which follow a drag."""
    hint = html.P(shown.hint, id=element_id("hint", shown.key), className="hint")
    return [number_box(screen, shown.key, shown.label, shown.value, className="beside"), hint]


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
