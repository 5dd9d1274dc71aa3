"""How large a file may be."""

MAX_FILE_BYTES = 2**30
