"""Document to Report: what the file states, with nothing judged yet."""
