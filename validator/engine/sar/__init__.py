"""Works a SAR measurement report. Its figures have their inputs in their own row, so they are bound by column."""
