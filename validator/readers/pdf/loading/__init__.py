"""Stage 1: the objects and annotations of a page, as PDFium gives them."""
