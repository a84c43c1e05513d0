"""Bounds on what one file may cost. Each is well above real reports; past one, the file is refused."""

MAX_FILE_BYTES = 200 * 1024 * 1024
"""The size of a file on disk. A full test report with photographs is some tens of megabytes."""

MAX_PAGES = 5_000
"""The pages of a PDF."""

MAX_PAGE_OBJECTS = 1_000_000
"""The paths, pictures and runs of text on one page of a PDF."""

MAX_UNPACKED_BYTES = 64 * 1024 * 1024
"""The markup parsed from one file: the XML of a .docx or .xlsx once unpacked, or a web page. Pictures do not count."""

MAX_MARKUP_ITEMS = 4_000_000
"""The tags and attributes of that markup. Each costs far more memory than its few bytes."""

MAX_LINES = 500_000
"""The lines of a text file. With MAX_TABLE_CELLS, it also bounds the paragraphs of other formats."""

MAX_TABLE_CELLS = 500_000
"""The positions in all the tables of a file. A merged cell counts for every position that it covers."""

MAX_TEXT_CHARACTERS = 10_000_000
"""The text of a file, without its markup. A dense page holds about 4,000 characters."""

MAX_PICTURE_PIXELS = 80_000_000
"""One picture. An A3 page scanned at 600 dpi has 70 million."""

MAX_ATTACHMENTS = 50
"""The files within one file, at any depth. Any more are named as unread."""

MAX_ATTACHMENT_DEPTH = 3
"""A PDF with an attachment, in an e-mail that another one forwards."""

MAX_CONVERSION_SECONDS = 120
"""The time that LibreOffice gets for one file."""

MAX_FORMULA_LENGTH = 600
"""The characters of one formula."""

MAX_FORMULA_NESTING = 30
"""The depth of brackets, fractions and roots in one formula."""

MAX_EXPONENT = 300
"""The size of a power of ten, either way. A float overflows just above it."""

MAX_SECONDS = 900
"""The time for one file. OCR takes seconds a page, so a scan of a hundred pages fits."""
