"""Turn rows of text into the typed rows of each kind of file."""
