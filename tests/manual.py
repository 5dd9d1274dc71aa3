"""The manual's own examples, for tests to carry out."""

import re

from tests.paths import ROOT


def code_blocks(page, heading):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    section = text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(r"(?ms)^```\w+\n(.*?)^```$", section)
