"""`fieldlife plan`: sizes and judges lab tests. Only `app` is imported at the start."""
