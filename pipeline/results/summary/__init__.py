"""Choose the figures that speak for a model."""
