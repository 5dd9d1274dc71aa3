"""From the inbox, through the archive and the reader, into the warehouse's first tables."""
