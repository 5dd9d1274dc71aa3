"""Locate the files that ship with the code."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def bundled(name: str) -> Path:
    """Locate a top-level folder of the checkout, or a file in one. A wheel holds them in the package."""
    installed = _PACKAGE / name
    return installed if installed.exists() else _PACKAGE.parent / name


def catalogues() -> dict[str, Path]:
    """Return each report language's catalogue, by its code. English has none: it is the source."""
    return {
        path.parent.name: path for path in sorted(bundled("report_templates").glob("locale/*/messages.po"))
    }
