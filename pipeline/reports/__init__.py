"""From the warehouse to what people read. Nothing here computes a statistic."""
