"""The manual says what the product does."""

import re
import shutil
import subprocess
import sys
from typing import get_args

import pytest
from pydantic import BaseModel

from pipeline.cli.arguments import app
from pipeline.config import Config
from pipeline.orchestration.dictionary import all_tables, dictionary
from tests.manual import code_blocks
from tests.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_page_on_tables_is_current():
    assert (ROOT / "docs/tables.md").read_text() == dictionary(), "run `make docs`"


def test_descriptions_match_the_tables_that_are_built(case):
    case.build()
    for table in all_tables():
        if table.layer != "staging" and table.name not in ("results.reports", "results.overviews"):
            assert case.db.table(table.name).columns == [column.name for column in table.columns]


def test_every_setting_is_on_the_page_on_configuration():
    page = (ROOT / "docs/configuration.md").read_text()
    for table, field in Config.model_fields.items():
        assert f"[{table}" in page
        section = (get_args(field.annotation) or (field.annotation,))[-1]
        if isinstance(section, type) and issubclass(section, BaseModel):
            assert [key for key in section.model_fields if f"`{key}`" not in page] == []


def test_every_command_is_on_the_page_on_running():
    page = (ROOT / "docs/running.md").read_text()
    names = [c.name or c.callback.__name__.replace("_", "-") for c in app.registered_commands]
    assert [name for name in names if f"`fieldlife {name}" not in page] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", linked.read_text())
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    page.name
                )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text()] == []


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit(tmp_path):
    _, unit = code_blocks("running.md", "As a service")
    (file := tmp_path / "fieldlife.service").write_text(
        unit.replace("/opt/fieldlife/bin/fieldlife", sys.executable)
    )
    done = subprocess.run(["systemd-analyze", "verify", file], capture_output=True, text=True)
    assert (done.returncode, file.name in done.stderr) == (0, False), done.stderr
