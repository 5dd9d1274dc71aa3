"""Load the inbox's files, through the archive and the reader, into the warehouse's first tables."""
