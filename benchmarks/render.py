"""Time each report: python -m benchmarks.render HOME [--language bg] [--repeat 3] [--keep DIR] [MODEL ...]

Renders from a home's published warehouse, in this process, and changes nothing in the home.
"""

import argparse
import gc
import statistics
import time
from pathlib import Path

import duckdb

from pipeline.common.filenames import slug
from pipeline.reports.data.queries import content_digests, read_facts
from pipeline.reports.render.branding import Branding
from pipeline.reports.render.html import Job
from pipeline.reports.render.pdf import render_pdf
from pipeline.store.home import Home


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path)
    parser.add_argument("models", nargs="*", help="default: all")
    parser.add_argument("--language", default="en")
    parser.add_argument("--repeat", type=int, default=1, help="take the least of so many tries")
    parser.add_argument("--keep", type=Path, help="a folder for the PDFs")
    arguments = parser.parse_intermixed_args()

    with duckdb.connect(Home(arguments.home).warehouse, read_only=True) as db:
        start = time.perf_counter()
        digests = content_digests(db)
        print(f"{time.perf_counter() - start:5.2f} s        digests of {len(digests)} models")
        facts = read_facts(db, arguments.models or digests)
    jobs = {model: Job(facts[model], arguments.language, Branding(), digests[model]) for model in facts}

    start = time.process_time()
    render_pdf(next(iter(jobs.values())))
    print(f"{time.process_time() - start:5.2f} s of CPU a worker's first report, with imports")
    seconds = []
    for model, job in jobs.items():
        cost, pdf = min(_timed(job) for _ in range(arguments.repeat))
        seconds.append(cost)
        print(f"{seconds[-1]:5.2f} s of CPU {model} ({len(pdf) // 1000} kB)")
        if arguments.keep:
            arguments.keep.mkdir(parents=True, exist_ok=True)
            (arguments.keep / f"{slug(model)}.{arguments.language}.pdf").write_bytes(pdf)
    print(f"{statistics.median(seconds):5.2f} s of CPU median")


def _timed(job: Job) -> tuple[float, bytes]:
    """Time a rendering, and the collection of the young garbage that the renderer leaves for afterwards."""
    start = time.process_time()
    pdf = render_pdf(job)
    gc.collect(0)
    return time.process_time() - start, pdf


if __name__ == "__main__":
    main()
