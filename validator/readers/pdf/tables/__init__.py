"""Stage 5: tables, from their rules or from the way in which text lines up."""
