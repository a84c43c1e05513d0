"""What the other exhibits of a filing need beyond the reading that every report gets."""
