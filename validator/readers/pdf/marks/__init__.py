"""Stage 2: objects to the glyphs, rules, tick boxes and pictures that a page shows."""
