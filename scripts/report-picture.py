"""Make the README's picture: python scripts/report-picture.py HOME [--model NAME] [--pages 1 2 3]

It renders a model of a demo home, and sets some of its pages side by side. It needs pdftoppm.
"""

import argparse
import subprocess
from io import BytesIO
from pathlib import Path

import duckdb
from PIL import Image, ImageOps

from pipeline.reports.data.queries import content_digests, read_facts
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.html import Job
from pipeline.reports.render.pdf import render_pdf
from pipeline.store.home import Home

_PICTURE = Path(__file__).parents[1] / "docs" / "report.png"
_DPI = 88
_GAP = 14
_COLOURS = 64


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path)
    parser.add_argument("--model", default="BP M30")
    parser.add_argument("--pages", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()

    model = arguments.model
    with duckdb.connect(Home(arguments.home).warehouse, read_only=True) as db:
        job = Job(
            read_facts(db, [model])[model], "en", Branding("Simulated data"), content_digests(db)[model]
        )
    pdf = render_pdf(job)
    pages = [_page(pdf, number) for number in arguments.pages]
    width, height = pages[0].size
    sheet = Image.new("RGB", (len(pages) * (width + _GAP) + _GAP, height + 2 * _GAP), "#e4e8ec")
    for index, page in enumerate(pages):
        sheet.paste(page, (_GAP + index * (width + _GAP), _GAP))
    sheet.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(_PICTURE, optimize=True)
    print(f"{_PICTURE}: {_PICTURE.stat().st_size // 1000} kB")


def _page(pdf: bytes, number: int) -> Image.Image:
    command = ["pdftoppm", "-png", "-r", str(_DPI), "-f", str(number), "-l", str(number), "-"]
    png = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    return ImageOps.expand(Image.open(BytesIO(png)), 1, "#b8c0c8")


if __name__ == "__main__":
    main()
