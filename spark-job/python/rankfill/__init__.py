"""Matrix completion that finds its own rank. The API is in rankfill.ml."""
