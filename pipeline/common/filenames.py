"""Turn users' text into part of a file's name."""

import hashlib
import re
import unicodedata

_LONGEST_BYTES = 100


def slug(text: str) -> str:
    """Join a text's letters and digits, of any script, with hyphens. Different texts may share a slug."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).replace("+", " plus "))
    return "-".join(words).encode()[:_LONGEST_BYTES].decode(errors="ignore").rstrip("-") or "unnamed"


def short_hash(text: str) -> str:
    """Return a short hash that tells apart the texts that share a slug."""
    return hashlib.sha256(text.encode()).hexdigest()[:8]
