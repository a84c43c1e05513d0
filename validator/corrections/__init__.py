"""What a reviewer puts right in our reading of a report, for that report or for every one of its template."""
