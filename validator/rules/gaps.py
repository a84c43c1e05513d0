"""Findings for the gaps between what a report states of a transmitter and what it evaluates."""

from collections.abc import Iterator

from validator.device.transmitters import Kin
from validator.engine.case import Case
from validator.engine.comparison import Gap
from validator.result import Finding


def _rule_of(gap: Gap) -> str:
    if gap.quantity != "power":
        return {"gain": "declared-gain", "field": "restated-value", "conducted": "eirp-as-conducted"}[gap.quantity]
    if not gap.blames_used:
        return "measured-above-maximum" if _is_measurement(gap) else "declared-power"
    if _leaves_out_tolerance(gap):
        return "tolerance-omitted"
    return "not-highest-power" if gap.stated.record.is_row else "declared-power"


def _is_measurement(gap: Gap) -> bool:
    return gap.stated.record.is_row or bool({"measured", "conducted"} & gap.stated.tags)


def _leaves_out_tolerance(gap: Gap) -> bool:
    """Whether the evaluation starts from a target or a measurement of which the report gives the maximum."""
    if not gap.ceiling.parts and gap.stated.role != "max_power":
        return False
    starts = [value for value in (*gap.outcome.feed.conducted, *gap.outcome.feed.radiated) if value.check]
    from_raw = any(value.role in ("target_power", "measured_power") for value in starts)
    from_target = any(value.span.holds(gap.stated.base) for value in starts)
    own_row = gap.stated.record is gap.used.record
    return not gap.outcome.feed.has("tolerance") and (own_row or from_target or (from_raw and gap.kin >= Kin.RADIO))


def _stated(gap: Gap) -> str:
    return " + ".join(leaf.check.text for leaf in gap.ceiling.leaves() if leaf.check)


def _evaluated(case: Case, gap: Gap) -> str:
    """Against a measurement, the maximum with its tolerance; otherwise the figure as it is printed."""
    if gap.blames_used or gap.used.role != "target_power":
        return gap.used.text
    return case.as_printed(gap.used, gap.stated.true / gap.factor)


def gap_findings(case: Case, rule: str, message: str, request: str, cause: str = "") -> Iterator[Finding]:
    """`message` may name `{used}`, `{stated}` and `{right}`."""
    groups: dict[tuple[bool, bool], list[Gap]] = {}
    for gap in case.gaps:
        if _rule_of(gap) == rule:
            groups.setdefault((gap.sure, gap.factor > 1), []).append(gap)
    for (sure, understates), gaps in groups.items():
        used = [case.at(gap.used, gap.right, cause, gap.working) for gap in gaps]
        stated = [case.at(check) for check in dict.fromkeys(gap.stated for gap in gaps)]
        blamed, related = (used, stated) if gaps[0].blames_used else (stated, [case.at(gap.used) for gap in gaps])
        if gaps[0].blames_both:
            blamed, related = [*blamed, *related], []
        text = message.format(used=_evaluated(case, gaps[0]), stated=_stated(gaps[0]), right=used[0].expected)
        more = f" The same holds in {len(gaps)} places." if len(gaps) > 1 else ""
        finding = case.finding(text + more, request, blamed, "error" if sure else "warning", related)
        worst = max(gaps, key=lambda gap: gap.factor * gap.outcome.power_ratio)
        affected = case.resting_on(*(gap.used for gap in (gaps if sure else [worst])))
        effect = "understates" if understates else "overstates"
        yield case.with_effect(finding, effect, affected, 1 if sure else worst.factor)  # type: ignore[arg-type]
