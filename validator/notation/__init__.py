"""Text to quantities and expressions, through the grammars."""
