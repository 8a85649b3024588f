"""Dash components as the plain dicts that its renderer takes: `html.P("text", id="x")`, as usual.

Dash's own classes check every property on every call, which took a quarter of a slider's request.
tests/test_exchange.py makes that check once, against the real classes.
"""

from collections.abc import Callable
from typing import Any

Component = dict[str, Any]
Factory = Callable[..., Component]


class _Library:
    def __init__(self, namespace: str) -> None:
        self._namespace = namespace

    def __getattr__(self, name: str) -> Factory:
        def element(children: Any = None, **props: Any) -> Component:
            if children is not None:
                props["children"] = children
            return {"type": name, "namespace": self._namespace, "props": props}

        setattr(self, name, element)
        return element


html = _Library("dash_html_components")
dmc = _Library("dash_mantine_components")
