"""Put rows, numbers and dates into a reader's language. Nothing here draws."""
