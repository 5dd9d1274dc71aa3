"""From rows of text to the typed rows of each kind of file."""
