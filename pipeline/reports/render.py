"""A job in, a PDF's bytes out. It reads no home and no warehouse, so it can run on another machine."""

import sys
from contextlib import redirect_stdout
from io import StringIO
from types import ModuleType

from pipeline.errors import FieldlifeError
from pipeline.reports.facts import Job

_END_OF_SUMMARY = "end-of-summary"
_INSTALL = (
    "brew install pango && brew install --cask font-dejavu"
    if sys.platform == "darwin"
    else "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
)


class MissingLibraries(FieldlifeError):
    """No report can be rendered on this machine."""


def render_pdf(job: Job) -> bytes:
    # Imported here, so that only a process that renders pays for matplotlib and WeasyPrint.
    from pipeline.reports.document import render_html

    weasyprint = _weasyprint()
    fetcher = weasyprint.urls.URLFetcher(allowed_protocols={"data"})
    for is_tight in (False, True):
        document = weasyprint.HTML(string=render_html(job, is_tight=is_tight), url_fetcher=fetcher).render()
        if not any(_END_OF_SUMMARY in page.anchors for page in document.pages[1:]):
            break
    pdf: bytes = document.write_pdf()
    return pdf


def _weasyprint() -> ModuleType:
    try:
        # It prints advice of its own when a library is missing.
        with redirect_stdout(StringIO()):
            import weasyprint
    except OSError as error:
        cause = str(error).partition(":")[0]
        raise MissingLibraries(
            f"WeasyPrint needs the Pango libraries ({cause}). Install them with: {_INSTALL}"
        ) from None
    module: ModuleType = weasyprint
    return module
