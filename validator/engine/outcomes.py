"""Each transmitter against its limit, worked from the primary inputs with every correction applied."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from validator.device.transmitters import Kin, Transmitter, kin
from validator.engine.feeds import Feed, feed_of
from validator.engine.matching import as_input, bits, printed_span
from validator.engine.relations import power
from validator.engine.relations.equations import is_worked
from validator.engine.relations.shares import SHARE
from validator.engine.scope import Book, Scope
from validator.engine.supplies import related
from validator.engine.values import Basis, Check, Relation, Value, ancestry, constant, derive
from validator.regulations import exclusion
from validator.regulations.physics import round_half_up
from validator.report import LIMIT_OF, Method, Verdict
from validator.roles import POWERS, ROOT_OF_POWER, TERM_OF

_LIMIT_OF: dict[str, str] = {str(role): limit for role, limit in LIMIT_OF.items() if role != "ratio"}
_MEASURED = ("e_field", "h_field", "sar")
_TELLS_POWERS_APART = 4
"""In bits. A ratio of 0.002 does not show which of two powers it was worked from."""
_IMPOSSIBLE = 1000
"""A result this many times over its limit is a misreading."""


@dataclass(frozen=True, eq=False)
class Outcome:
    check: Check
    """The printed result, or for a power threshold the printed threshold."""
    quantity: str
    exposure: Value
    limit: Value
    printed_exposure: Check | None
    printed_limit: Check | None
    verdict: Verdict | None = None
    half_limit: bool = False

    @cached_property
    def inputs(self) -> list[Value]:
        """Every value behind the exposure and the limit, down to the primary inputs."""
        return ancestry(self.exposure, self.limit)

    @cached_property
    def feed(self) -> Feed:
        return feed_of(self.exposure, self.limit)

    @cached_property
    def basis(self) -> Relation | None:
        """The relation that gave the limit."""
        found = (value.relation for value in ancestry(self.limit) if value.relation)
        return next((one for one in found if one.output.endswith("_limit") and one.basis), None)

    @property
    def law(self) -> Basis:
        return self.basis.basis if self.basis and self.basis.basis else Basis()

    @property
    def method(self) -> Method:
        return "d01" if self.quantity == "exclusion_value" else self.law.method or "mpe"

    @property
    def transmitter(self) -> Transmitter:
        return (self.printed_exposure or self.check).transmitter

    @cached_property
    def allowed(self) -> float:
        return self.limit.true / (2 if self.half_limit else 1)

    @cached_property
    def ruled(self) -> float | None:
        """The exclusion value under the rounding rule of KDB 447498 D01, which decides where it applies."""
        feed = self.feed
        if self.method != "d01" or self.is_sum:
            return None
        if not (feed.fed and feed.distance and feed.frequency):
            return round_half_up(self.exposure.true, 1) if self.quantity == "exclusion_value" else None
        try:
            fed = feed.eirp if feed.enters_radiated and self.quantity == "exclusion_value" else feed.fed
            return exclusion.value(fed or 0, feed.distance.true, feed.frequency.span.high)
        except ValueError:
            return None

    @cached_property
    def passes(self) -> bool:
        if self.ruled is not None:
            return self.ruled <= exclusion.numeric_threshold(bool(self.law.extremity))
        if self.method == "old_erp":  # Evaluation was due at the threshold itself.
            return self.exposure.true < self.allowed * (1 - 1e-9)
        return self.exposure.true <= self.allowed * (1 + 1e-9)

    @cached_property
    def value(self) -> float:
        """The true exposure; rounded as the rule says where that changes the verdict."""
        true = self.exposure.true
        if self.ruled is None or self.passes == (true <= self.allowed):
            return true
        return self.ruled * self.allowed / exclusion.numeric_threshold(bool(self.law.extremity))

    @property
    def ratio(self) -> float:
        return self.value / self.allowed

    @property
    def power_ratio(self) -> float:
        """The ratio in terms of power, in which transmitters add up."""
        return self.ratio**2 if self.quantity in ROOT_OF_POWER else self.ratio

    @property
    def passes_by_rounded_limit(self) -> bool:
        """Whether it fails, and seems to pass only because its limit is printed rounded up."""
        printed = self.printed_limit
        close = printed is not None and printed.agrees and printed_span(printed).holds(self.allowed)
        return printed is not None and close and self.allowed < self.exposure.true <= printed.base and not self.passes

    @cached_property
    def is_sum(self) -> bool:
        terms = self.check.value.parts if self.check.value and is_worked(self.check.value) else ()
        return self.quantity in (*TERM_OF, "splsr") or sum(term.role == self.quantity for term in terms) > 1

    @cached_property
    def is_sure(self) -> bool:
        """Whether nothing that it rests on is in doubt."""
        checks = [value.check for value in self.inputs if value.check]
        return not any(check.status == "unchecked" or check.entry.doubtful for check in checks)


def _verdict(check: Check, limit: Check | None = None) -> Verdict | None:
    verdicts = check.record.evaluation.verdicts
    group = check.entry.group or (limit.entry.group if limit else "")
    found = [one for one in verdicts if one.group == group] or [one for one in verdicts if not one.group]
    return found[0] if found else None


def _printed_limits(scope: Scope, role: str) -> list[Check]:
    """The limits beside a result: one for each regime or population that its row shows."""
    check = scope.target
    if (under := scope.book.named(check.entry.under)) and under.role == role:
        return [under]
    beside = [one.check for one in scope.local(role) if one.check and one.check.role == role and one.doubt < 2.9]
    beside = [
        one
        for one in beside
        if not one.entry.quoted and check.entry.regime in (None, one.entry.regime or check.entry.regime)
    ]
    each: dict[object, Check] = {}
    for other in sorted(beside, key=lambda one: one.unit is not check.unit):
        whose = (other.entry.regime, other.entry.population) if check.record.is_row else None
        if other.unit is check.unit or not each:
            each.setdefault(whose, other)
    return list(each.values())


def _lawful(scope: Scope, role: str) -> Value | None:
    return next((value for value in related(scope, role) if not value.confirm_only), None)


def _against_limit(scope: Scope) -> Iterator[Outcome]:
    check, role = scope.target, _LIMIT_OF[scope.target.role]
    exposure = as_input(check)
    half = check.role in ("e_field", "h_field") and scope.says("half_limit")
    printed = _printed_limits(scope, role)
    for limit in printed:
        halved = limit.value is not None and limit.value.confirm_only
        yield Outcome(
            check, check.role, exposure, as_input(limit), check, limit, _verdict(check, limit), half and not halved
        )
    from_level = any(value.role == "field_level" for value in ancestry(exposure))
    stands_alone = check.role not in _MEASURED or (check.value is not None and not from_level)
    if not printed and stands_alone and (lawful := _lawful(scope, role)):
        yield Outcome(check, check.role, exposure, lawful, check, None, _verdict(check), half)


def _is_of_power(value: Value) -> bool:
    """Whether a value starts from a number that is taken for a power, and not one that only may be."""
    source = value.leaves()[0].check
    return source is not None and source.role in (*POWERS, "field_level", "e_field") and not source.entry.quoted


def _is_final(value: Value) -> bool:
    """Whether a power is the last that the report works out: none after it has a duty factor or a loss taken off."""
    if any(part.relation and part.relation.step in ("tolerance", "loss", "duty") for part in value.walk()):
        return False
    source = value.leaves()[0].check
    return source is None or not any(_reduces(source, user) for user in source.users)


def _reduces(source: Check, user: Check, depth: int = 4) -> bool:
    if user.role not in POWERS or user.value is None or not depth:
        return False
    lower = user.base < 0.99 * source.base and bool({"duty", "loss"} & user.value.steps)
    return lower or any(_reduces(user, later, depth - 1) for later in user.users)


def _last_worked_out(values: list[Value], reach: float) -> Value | None:
    firm = [value for value in values if not (value.mended or value.confirm_only) and _is_of_power(value)]
    final = list(filter(_is_final, firm)) or firm[:1]
    near = [value for value in final if value.doubt < final[0].doubt + reach]
    worked = [value for value in near if value.leaves()[0].role not in ("measured_power", "target_power")] or near
    return _highest([value for value in worked if value.check] or worked)


def _highest(values: list[Value]) -> Value | None:
    """Of values that are nearly one, the likeliest."""
    return max(values, key=lambda value: round(value.true / (values[0].true or 1), 1), default=None)


def _as_printed(values: list[Value], scope: Scope) -> Value | None:
    """The highest power that the report works out, with the duty factor of its row where it stops short of that."""
    best = _last_worked_out(values, 0.9 if scope.record.is_row else 1.7)
    duty = next((one for one in scope.local("duty") if one.doubt < 1 and 0 < one.nominal < 1), None)
    if best and duty and "duty" not in best.steps and not scope.local("average_power", "average_eirp"):
        return derive(power.WITH_DUTY, best, duty)
    return best


def _greater_or_either(scope: Scope, method: Method | None, fed: Value | None, radiated: Value | None) -> Value | None:
    prints_eirp = method == "eu_low_power" and bool(scope.local("eirp"))
    if fed and radiated and (method in ("sar_based", "ised_table", "old_sar") or prints_eirp):
        return derive(power.GREATER, fed, radiated)
    return fed or radiated


def held_against(scope: Scope, method: Method | None) -> Value | None:
    """The power that a method holds against its threshold."""
    if scope.record.is_row and (compared := [one for one in scope.local("compared_power") if one.doubt < 1]):
        return compared[0]
    fed = _as_printed([one for one in power.conducted(scope) if "gain" not in one.steps], scope)
    takes_erp = method in ("sar_based", "erp_based", "old_erp")
    radiated = _as_printed(power.effective(scope) if takes_erp else power.radiated(scope), scope)
    in_lieu = method == "erp_based" and scope.says("in_lieu") and not scope.local("erp")
    if method in ("erp_based", "old_erp", "ised_eirp") and not in_lieu:
        return radiated or fed
    return _greater_or_either(scope, method, fed, radiated)


def _compared(scope: Scope, limit: Check) -> Check | None:
    """The power that the report itself holds against a threshold, in words or in a ratio."""
    for user in limit.users:
        tells = bits(user, user.unit, None) > _TELLS_POWERS_APART
        if user.record is scope.record and user.value and user.value.relation is SHARE and tells:
            return user.value.parts[0].check
    members = scope.book.members(scope.record)
    said = next((one for one in members if one.entry.under == limit.entry.id), None)
    return said or next((one for one in members if one.role == "compared_power"), None)


def _against_threshold(book: Book, limit: Check) -> Iterator[Outcome]:
    for row in book.device.rows_of[limit.mention]:  # A merged cell stands for every row that it covers.
        anchor = limit if row is limit.record or not row.own else book.checks[row.own[0]]
        shown = _compared(Scope(book, anchor, record=row), limit)
        scope = Scope(book, shown or anchor, whole=True, record=row)
        outcome = Outcome(anchor, "power", as_input(limit), as_input(limit), shown, limit, _verdict(anchor))
        exposure = held_against(scope, outcome.law.method)
        if shown and (exposure is None or _stands(shown, exposure)):
            exposure = as_input(shown)
        if exposure:
            yield replace(outcome, exposure=exposure)


def _stands(shown: Check, ours: Value) -> bool:
    """Whether the power that the report compares is the one to go by, and not the one that we found."""
    is_the_greater = shown.is_derived and shown.value is not None and shown.value.relation is power.GREATER
    return is_the_greater or shown.true > ours.true or not (shown.record.is_row or _shares_input(ours, shown))


def _shares_input(exposure: Value, shown: Check) -> bool:
    ours = {value.check for value in ancestry(as_input(shown)) if value.role in POWERS and value.check}
    return any(value.check in ours for value in ancestry(exposure))


def _against_separation(scope: Scope) -> Iterator[Outcome]:
    """With no separation in its row, the printed distance is the one that users are told to keep."""
    check = scope.target
    if scope.local("density"):
        return
    stated = [one for one in scope.local("distance") if one.doubt < 0.5 and one.nominal > 0 and scope.record.is_row]
    kept = printed_span(check).high if check.status == "contradicted" else max(check.base, check.true)
    if not stated and check.status == "contradicted":
        stated = [one for one in scope.printed("distance") if one.doubt < 2 and one.nominal >= check.true]
    limit = stated[0] if stated else constant("distance", max(kept, 20))
    yield Outcome(check, "safe_distance", as_input(check), limit, check, limit.check, _verdict(check))


def _is_interim(limit: Check, thresholds: list[Check]) -> bool:
    """Whether a threshold is a step towards another, as that at 50 mm is towards the one at the real distance."""
    behind = limit.behind
    if any(value.relation and value.relation.step == "interim" for value in behind[:2]):
        return True
    beside = (one for one in thresholds[:200] if one.record is limit.record and one.mention.order > limit.mention.order)
    at_50_mm = any(value.role == "distance" and value.nominal == 5 for value in behind)
    later = [one for one in limit.record.own if one.order > limit.mention.order and one.meanings[0][1] is limit.unit]
    return at_50_mm and (any(beside) or (bool(later) and not limit.record.is_row))


def _is_applied(limit: Check, thresholds: list[Check]) -> bool:
    """A threshold in running text counts where it is compared with, or where no row has one for its radio."""
    if _is_interim(limit, thresholds) or limit.entry.id in limit.record.operands:
        return False
    tabled = (one for one in thresholds[:200] if one.record.is_row and one.agrees)
    own = limit.transmitter.source
    return limit.record.is_row or is_compared(limit) or not any(own in ("", one.transmitter.source) for one in tabled)


def is_compared(limit: Check) -> bool:
    return any(one.entry.under == limit.entry.id for one in limit.record.own)


def _is_held_again(scope: Scope) -> bool:
    """Whether a result that is repeated is held against a limit once more, and is not merely a term of a sum."""
    check = scope.target
    in_row = scope.record.is_row and not scope.shows(*TERM_OF) and scope.shows(_LIMIT_OF.get(check.role, ""))
    return bool(check.entry.under) or in_row


def _is_held_before(scope: Scope) -> bool:
    """Whether a threshold repeats one that a power was already held against."""
    source = scope.target.repeats
    if source is None:
        return False
    has_own_power = scope.record.is_row and scope.shows(*POWERS)
    is_ours = kin(source.transmitter, scope.target.transmitter) >= Kin.RADIO
    return not has_own_power or (is_ours and scope.at(source).shows(*POWERS))


def _of_result(scope: Scope) -> Iterator[Outcome]:
    check, value = scope.target, scope.target.value
    parts = value.parts if value else ()
    if check.role in _LIMIT_OF and not any(part.role == "safe_distance" for part in parts):
        yield from _against_limit(scope)
    elif check.role == "safe_distance" and check.is_derived:
        yield from _against_separation(scope)
    elif value and value.relation is SHARE and parts[0].role == "density" and parts[0].parts:
        yield Outcome(check, "density", parts[0], parts[1], None, None, _verdict(check))


def _of(book: Book, check: Check, thresholds: list[Check]) -> Iterator[Outcome]:
    scope = Scope(book, check, whole=True)
    if check.role == "power_limit":
        if _is_applied(check, thresholds) and (is_compared(check) or not _is_held_before(scope)):
            yield from _against_threshold(book, check)
    elif check.entry.id not in check.record.operands and (not check.repeats or _is_held_again(scope)):
        yield from _of_result(scope)


def _implied(book: Book) -> Iterator[Outcome]:
    """A report may give a power and a table of thresholds, and leave the comparison to its reader."""
    powers = [check for check in book.checks.values() if check.role in POWERS and not check.entry.quoted]
    cited = {"d01", "sar_based", "ised_table"} & {*book.device.contexts.methods}
    if powers and cited and book.device.report.quoted_limits:
        check = max(powers, key=lambda one: (one.agrees, one.base))
        limit = _lawful(Scope(book, check, whole=True), "power_limit")
        if limit and not limit.assumed:
            yield Outcome(check, "power", as_input(check), limit, check, None)


def _origin(check: Check | None) -> Check | None:
    while check and check.value and check.agrees and check.value.copied and check.role not in POWERS:
        check = check.value.copied
    return check


def _interim(found: list[Outcome]) -> set[Outcome]:
    """A 1-g limit may lead on to the 10-g one, and a sum of SAR that is over its limit to the SPLSR."""
    limbs = [one for one in found if one.law.extremity]
    rows = {(one.check.record, one.method) for one in limbs if one.quantity == "power"}
    figures = {(one.quantity, one.check.mention.number) for one in limbs if one.printed_limit}
    has_splsr = any(one.quantity == "splsr" for one in found)

    def leads_on(one: Outcome) -> bool:
        in_row = (one.check.record, one.method) in rows and not one.law.extremity and one.check.entry.extremity is None
        again = one.printed_limit is None and (one.quantity, one.check.mention.number) in figures
        return in_row or again or (has_splsr and one.quantity == "sar_sum" and not one.passes)

    return set(filter(leads_on, found))


def _deciding(found: list[Outcome]) -> list[Outcome]:
    """Each result once, against its last limit."""
    interim = _interim(found)
    unique: dict[object, Outcome] = {}
    for one in sorted(found, key=lambda one: one.printed_limit is None):
        if one not in interim:
            subject = one.check.record if one.quantity == "power" and one.check.record.is_row else _origin(one.check)
            unique.setdefault((subject, f"{one.value:.3g}", f"{one.allowed:.3g}"), one)
    return sorted(unique.values(), key=lambda one: one.check.mention.order)


def outcomes(book: Book) -> list[Outcome]:
    stated = [one for one in book.checks.values() if not (one.entry.quoted or one.entry.aside or one.entry.restates)]
    thresholds = [one for one in stated if one.role == "power_limit"]
    found = [outcome for check in stated for outcome in _of(book, check, thresholds)] or list(_implied(book))
    return _deciding(
        [one for one in found if one.allowed > 0 and 0 <= one.ratio < (_IMPOSSIBLE if not one.printed_limit else 1e100)]
    )
