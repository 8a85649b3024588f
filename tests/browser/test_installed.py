"""The built wheel, run from outside the checkout."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT, Server, need_shared


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Only the package itself is installed afresh; its dependencies come from this environment."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", folder, ROOT], check=True, capture_output=True
    )
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", folder / "site"]
    subprocess.run([*pip, *folder.glob("*.whl")], check=True, capture_output=True)
    return folder / "site"


@pytest.mark.parametrize("with_countries", [True, False])
def test_the_wheel_serves_the_styled_page_on_real_data(installed, new_page, tmp_path, with_countries):
    data = need_shared("data/jhu") if with_countries else tmp_path / "nothing"
    env = {"PYTHONPATH": str(installed), "SIRDASH_DATA": str(data)}
    with Server(command=[sys.executable, installed / "bin" / "sirdash"], env=env, cwd=tmp_path) as server:
        page = new_page(server.url)
        assert page.find("#top").value_of_css_property("background-color") == "rgba(16, 42, 71, 1)"
        assert len(page.traces("cumulative")["Reported"]) == 107
        assert ("No countries" in page.text("#top")) != with_countries
        assert page.console_errors() == []
    assert list((installed / "sircore" / "model" / "__pycache__").glob("kernels*.nbi")), (
        "the checkout was served"
    )


def test_the_wheel_has_the_example_the_shapes_and_the_reports_template(installed, tmp_path):
    command = [sys.executable, installed / "bin" / "sirdash", "report", "--source", "us-winter"]
    options = ["--disease", "rsv", "--as-of", "2024-12-14", "--out", "report.html"]
    subprocess.run(
        [*command, *options], env=os.environ | {"PYTHONPATH": str(installed)}, cwd=tmp_path, check=True
    )
    assert "<figure>" in (tmp_path / "report.html").read_text(encoding="utf-8")
