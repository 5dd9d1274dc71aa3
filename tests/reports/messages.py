"""The messages that reports use, as Babel finds them in the source and the templates."""

from babel.messages.extract import extract_from_file

from pipeline.common.bundled import bundled

Message = str | tuple[str, str]


def report_messages() -> list[Message]:
    templates = bundled("report_templates")
    files = [("python", path) for path in sorted(bundled("reports").rglob("*.py"))]
    files += [
        ("jinja2.ext:babel_extract", path)
        for path in sorted(templates.rglob("*.html"))
        if path.relative_to(templates).parts[0] != "mail" and not path.name.startswith("portfolio")
    ]
    found = (message for method, path in files for _, message, *_ in extract_from_file(method, path))
    return list(dict.fromkeys(message for message in found if message))
