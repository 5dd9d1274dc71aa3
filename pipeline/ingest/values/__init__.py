"""Turn cells of text into dates, numbers, serials and verdicts."""
