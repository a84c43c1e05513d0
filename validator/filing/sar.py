"""The SAR measurement reports of a filing, each with the plots that its appendices hold."""

from collections.abc import Mapping

from validator.report import Report, SarRow


def is_appendix(report: Report) -> bool:
    """Whether a SAR exhibit has plots, and no results of its own."""
    kinds = {row.kind for row in report.sar_rows}
    return "plot" in kinds and "result" not in kinds


def _moved(row: SarRow, file: str, first_id: int) -> SarRow:
    row = row.model_copy(deep=True)
    row.location = row.location.model_copy(update={"file": file})
    for number, entry in enumerate(row.entries, first_id):
        entry.id, entry.location = f"n_{number}", entry.location.model_copy(update={"file": file})
    return row


def _belongs(appendix: Report, report: Report) -> bool:
    """A filing may hold the SAR report of a module too, with plots under another FCC ID."""
    ours, theirs = report.values("fcc_id"), appendix.values("fcc_id")
    return not ours or not theirs or ours == theirs


def with_plots(report: Report, exhibits: Mapping[str, Report]) -> Report:
    """`exhibits` are the filing's SAR exhibits, by file."""
    rows = list(report.sar_rows)
    count = max((int(entry.id[2:]) for row in rows for entry in row.entries), default=0)
    for file, appendix in exhibits.items():
        if appendix is not report and is_appendix(appendix) and _belongs(appendix, report):
            for row in (one for one in appendix.sar_rows if one.kind == "plot"):
                rows.append(_moved(row, file, count + 1))
                count += len(row.entries)
    return report.model_copy(update={"sar_rows": rows})
