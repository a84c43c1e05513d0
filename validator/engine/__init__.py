"""Report to verdicts: intervals through relations, one solver, and the registry of rules."""
