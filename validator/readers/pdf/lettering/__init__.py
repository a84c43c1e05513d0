"""Stage 4: glyphs to lines of text, with their scripts, fractions and radicals."""
