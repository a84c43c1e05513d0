"""Stage 6: lines and tables to blocks in reading order, across page breaks."""
