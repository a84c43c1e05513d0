"""Plain views of a Document to compare against, and small Office files to read."""

import io
import zipfile

from validator.document import Document, Paragraph, Table
from validator.readers import read

RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def shape(document: Document) -> list:
    """A string for each paragraph, and rows of strings for each table. A merged cell repeats."""
    return [
        block.text.value
        if isinstance(block, Paragraph)
        else [[cell and cell.text.value for cell in row] for row in block.grid()]
        for block in document.blocks
    ]


def shown(text: str, name: str = "") -> list:
    return shape(read(text.encode(), name))


def spans(table: Table) -> dict[str, tuple[int, int]]:
    return {cell.text.value: (cell.rows, cell.columns) for cell in table.cells if cell.rows * cell.columns > 1}


def archive(parts: dict[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return buffer.getvalue()


def relations(targets: dict[str, str]) -> str:
    """Each relation has its kind as its id."""
    items = (f'<Relationship Id="{kind}" Type="{RELATION}/{kind}" Target="{part}"/>' for kind, part in targets.items())
    return f"<Relationships>{''.join(items)}</Relationships>"


def word_file(body: str, prolog: str = "", **parts: str) -> bytes:
    return archive(
        {
            "_rels/.rels": relations({"officeDocument": "word/document.xml"}),
            "word/_rels/document.xml.rels": relations({kind: f"{kind}.xml" for kind in parts}),
            "word/document.xml": f"{prolog}<w:document><w:body>{body}</w:body></w:document>",
            **{f"word/{kind}.xml": content for kind, content in parts.items()},
        }
    )
