"""From cells of text to dates, numbers, serials and verdicts."""
