"""Text files: their encodings, their numbers, and the tables in them."""
