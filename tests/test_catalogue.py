import re

from app.locale import catalogue, words_for
from tests.support import ROOT

SOURCE = "\n".join(
    path.read_text(encoding="utf-8")
    for folder in ("app", "sircore")
    for path in (ROOT / folder).rglob("*.py")
)


def test_every_code_and_key_in_the_source_has_a_message():
    keys = set(re.findall(r'words\(\s*"([\w.-]+)"', SOURCE))
    keys |= {f"error.{code}" for code in re.findall(r'(?:InputError|Question)\(\s*"([\w-]+)"', SOURCE)}
    keys |= {f"answer.{code}" for code in re.findall(r'Question\(\s*"([\w-]+)"', SOURCE)}
    keys |= {f"note.{code}" for code in re.findall(r'(?:Note|decisions\.note)\(\s*"([\w-]+)"', SOURCE)}
    for script in (ROOT / "assets" / "scripts").iterdir():
        keys |= {
            f"browser.{key}" for key in re.findall(r'say\("([\w-]+)"', script.read_text(encoding="utf-8"))
        }
    assert len(keys) > 150
    assert keys - set(catalogue("en")) == set()


def test_figures_are_rounded_to_what_is_known():
    words = words_for("en")
    assert [words.about(people) for people in (0.2, 5244.9, 24_565_329)] == ["0", "5,200", "25 million"]
    assert [words.percent(share) for share in (0.42, 0.9999, 1)] == ["42%", "over 99.9%", "100%"]
