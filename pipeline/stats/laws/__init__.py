"""Compare the Weibull law with its rivals, and interpret its shape."""
