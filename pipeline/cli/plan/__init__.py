"""Size and evaluate lab tests (`fieldlife plan`). Only `app` and `options` are imported at start-up."""
