"""Stage 3: what the text layer lacks is recognised, or named as a gap."""
