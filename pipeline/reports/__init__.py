"""Turn the warehouse's tables into PDFs and workbooks. Nothing here computes a statistic."""
