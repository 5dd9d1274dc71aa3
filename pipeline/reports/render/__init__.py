"""Turn a model's data into HTML and PDF, in local processes or on a cluster."""
