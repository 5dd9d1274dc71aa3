"""Reads `fieldlife.toml`, and words what is wrong with it."""

import codecs
import json
import re
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pipeline.config.schema import Config
from pipeline.errors import UsageError

Location = tuple[int | str, ...]

_PLAIN_WORDS = {
    "missing": "is needed",
    "model_type": "must be a table",
    "dict_type": "must be a table",
    "list_type": "must be a list",
    "string_type": "must be text in quotes",
    "float_type": "must be a number without quotes",
    "int_type": "must be a whole number without quotes",
    "bool_type": "must be true or false without quotes",
}


def load_config(path: Path) -> Config:
    """The validated configuration; the defaults if there is no such file."""
    try:
        data = path.read_bytes()
        is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return Config.model_validate(tomllib.loads(data.decode("utf-16" if is_utf16 else "utf-8-sig")))
    except FileNotFoundError:
        return Config()
    except OSError as error:
        raise UsageError(f"{path}: can't be opened: {error.strerror}.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UsageError(f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: not valid TOML: {error}.") from None
    except ValidationError as error:
        problems = (f"{path}: {_dotted(e['loc'])}: {_explain(e)}" for e in error.errors())
        raise UsageError("\n".join(problems)) from None


def _dotted(location: Location) -> str:
    """A key as TOML spells it; entries of a list are counted from 1."""
    key = ""
    for part in location:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif part != "[key]":
            key += "." + (
                part if re.fullmatch(r"[\w-]+", part, re.ASCII) else json.dumps(part, ensure_ascii=False)
            )
    return key.removeprefix(".")


def _explain(error: ErrorDetails) -> str:
    if error["type"] == "extra_forbidden":
        return _explain_unknown(error["loc"])
    message = _PLAIN_WORDS.get(error["type"], error["msg"])
    message = message.removeprefix("Value error, ").replace("Input should", "must")
    given = error["input"]
    if isinstance(given, dict | list):
        return f"{message}."
    return f"{message}; it is {json.dumps(given, ensure_ascii=False, default=str)}."


def _explain_unknown(location: Location) -> str:
    key = str(location[-1])
    if key == "password":
        return "the password is never kept in a file. Set the variable FIELDLIFE_SMTP_PASSWORD instead."
    known = list(_section_at(location[:-1]).model_fields)
    for table in Config.model_fields:
        if key in _section_at((table,)).model_fields:
            return f"unknown key here. It belongs under [{table}]."
    if nearest := get_close_matches(key, known, n=1, cutoff=0.5):
        return f"unknown key. Did you mean {nearest[0]}?"
    return f"unknown key. The keys here are {', '.join(known)}."


def _section_at(location: Location) -> type[BaseModel]:
    """Every section is the whole, one of its tables, or an entry of one."""
    if not location:
        return Config
    annotation: Any = Config.model_fields[str(location[0])].annotation
    section: type[BaseModel] = (get_args(annotation) or (annotation,))[-1]
    return section
