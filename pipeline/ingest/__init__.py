"""Read users' files, from bytes to rows of text to typed rows."""

from pipeline.ingest.limits import MAX_FILE_BYTES
from pipeline.ingest.reader import guess_kind, read_file
from pipeline.ingest.reading import Hint, Layout, Reading
from pipeline.ingest.tables.header_advice import NoPartsList

__all__ = ["MAX_FILE_BYTES", "Hint", "Layout", "NoPartsList", "Reading", "guess_kind", "read_file"]
