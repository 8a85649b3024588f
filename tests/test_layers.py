"""The library stands alone."""

import ast
from pathlib import Path

import sircore


def test_sircore_imports_nothing_from_the_app_or_its_frameworks():
    imported = set()
    for path in Path(sircore.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    assert "numpy" in imported
    assert not imported & {"app", "dash", "dash_mantine_components", "flask", "plotly"}
