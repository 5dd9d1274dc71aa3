"""Update the report languages' catalogues from the source: python scripts/messages.py [NEW_LANGUAGE ...]

Catalogues are sorted and hold no dates or line numbers, so they change only when a message does.
"""

import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.plurals import get_plural
from babel.messages.pofile import read_po, write_po

import pipeline
from pipeline.common.bundled import bundled, catalogues
from pipeline.common.remarks import PLACEHOLDER
from pipeline.store.remarks import sql_remarks

_CODE = Path(pipeline.__file__).parent
_DECLARERS = ("Remark", "because")
_HEADER = r"""msgid ""
msgstr ""
"Language: {code}\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: {plurals}\n"
"""


def declared_remarks() -> Iterator[tuple[str, str]]:
    """Yield the code and the template of every status and note."""
    for path in sorted(_CODE.rglob("*.py")):
        if any(f"{name}(".encode() in path.read_bytes() for name in _DECLARERS):
            found = extract_from_file("python", path, dict.fromkeys(_DECLARERS, (1, 2)))
            yield from (pair for _, pair, *_ in found)
    yield from (remark.sentences[0][:2] for remark in sql_remarks())


def source_messages() -> Catalog:
    """Return every message of the reports, the portfolio and the mail."""
    files = [("python", path) for name in ("reports", "mail") for path in (_CODE / name).rglob("*.py")]
    templates = (path for path in bundled("report_templates").rglob("*") if path.suffix in (".html", ".txt"))
    files += [("jinja2.ext:babel_extract", path) for path in templates]
    found = [message for method, path in files for _, message, *_ in extract_from_file(method, path)]
    catalog = Catalog()
    for message in filter(None, found + [template for _, template in declared_remarks()]):
        catalog.add(message)
    return catalog


def start(code: str) -> None:
    """Make an empty catalogue for a language, unless it has one."""
    try:
        locale = Locale.parse(code)
    except (ValueError, UnknownLocaleError):
        sys.exit(f'Babel knows no language "{code}". Give a code such as de or pt_BR.')
    if str(locale) not in ("en", *catalogues()):
        path = bundled("report_templates") / "locale" / str(locale) / "messages.po"
        path.parent.mkdir(exist_ok=True)
        path.write_text(_HEADER.format(code=locale, plurals=get_plural(locale)), "utf-8")


def updated(path: Path, source: Catalog) -> bytes:
    """Return a catalogue with the source's messages. A reworded one keeps its translation, marked fuzzy."""
    text = path.read_text("utf-8")
    catalog = read_po(BytesIO(text.encode()))
    catalog.update(source)
    for message in catalog:
        message.flags &= {"fuzzy"}  # Babel takes "10% of" for a format.
    body = BytesIO()
    write_po(body, catalog, width=100, omit_header=True, sort_output=True, ignore_obsolete=True)
    # Babel's own header would hold the time.
    header = text.partition("\n\n")[0].rstrip()
    return f"{header}\n\n".encode() + body.getvalue().rstrip() + b"\n"


def unfinished(path: Path) -> list[str]:
    """Return a line for each message that is untranslated, is fuzzy or has the wrong placeholders."""
    catalog = read_po(BytesIO(path.read_bytes()))
    return [f"{fault}: {message.id}" for message in catalog if message.id and (fault := _fault(message))]


def _fault(message: Message) -> str | None:
    english, forms = (
        (message.id[1], message.string) if message.pluralizable else (message.id, [message.string])
    )
    if not all(forms):
        return "untranslated"
    if any(set(PLACEHOLDER.findall(form)) != set(PLACEHOLDER.findall(english)) for form in forms):
        return "wrong placeholders"
    return "fuzzy" if message.fuzzy else None


def main(new_languages: list[str]) -> None:
    for code in new_languages:
        start(code)
    source = source_messages()
    for path in catalogues().values():
        path.write_bytes(updated(path, source))
        lines = unfinished(path)
        print(
            *lines, f"{path}: {len(source) - len(lines)} of {len(source)} messages are translated.", sep="\n"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
