"""Define the errors that are told to the user in words, without a traceback."""


class FieldlifeError(Exception):
    """A failure whose message names the cause and the fix."""

    exit_status = 1


class UsageError(FieldlifeError):
    """A mistake in the arguments or the configuration."""

    exit_status = 2


class RefusedFile(FieldlifeError):
    """A file that can't be read safely. The message leaves out its name, which the caller puts in front."""

    exit_status = 3


def explain(error: BaseException) -> str:
    """Put any error into words for the user."""
    if isinstance(error, FieldlifeError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'A file'}: {error.strerror}. Check the free space and the permissions."
    if type(error).__name__ == "OutOfMemoryException":  # DuckDB's, which is too slow to import here.
        return "The work did not fit in memory, even when spilling to disk. Raise resources.memory_gb."
    return f"{type(error).__name__}: {error}"
