"""Finds how each figure was worked out. One convention holds for a whole column."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from validator.device.model import place_in_row
from validator.device.transmitters import Kin
from validator.engine.candidates import Candidate, candidates
from validator.engine.expectation import is_due
from validator.engine.matching import accepted, bits, fits_rounded_inputs, nearly
from validator.engine.relations.equations import is_worked
from validator.engine.relations.power import WITH_TOLERANCE
from validator.engine.scope import Book, Scope
from validator.engine.values import Check, Value, ancestry
from validator.interval import Interval
from validator.notation.units import Unit
from validator.roles import EXPOSURES, GAINS, LIMITS, POWERS, RADIATED, RESULTS, TERM_OF, VAGUE, family_of

_SAMPLE = 3
_FEW = 6
_LIKELY = 1.0
"""A match within this many bits of the likeliest candidate ends the search."""
_DEPARTURE = 2.0
"""The doubt of one row being worked otherwise than its column."""
_CARRIED = (*POWERS, *GAINS, *EXPOSURES, "flux", "field_level", "ratio", "duty")
_SETTINGS = ("target_power", "measured_power", "distance")
_LIMIT_BITS = 4.0
"""Limits are few and round, so a match with one says more than its digits do."""


def recipe_of(candidate: Candidate) -> Hashable:
    return candidate.role, candidate.unit.name, candidate.value.recipe()


@dataclass(slots=True)
class Trial:
    """The candidates of one figure, and those that give it: by recipe, with the bits of each match."""

    check: Check
    options: list[Candidate]
    matches: dict[Hashable, tuple[Candidate, float]] = field(default_factory=dict)

    @property
    def floor(self) -> float:
        """The doubt of the likeliest reading. For what may be an input, that is to be one, and has none."""
        entry = self.check.entry
        derived = self.check.role in RESULTS or entry.formulas or entry.restates
        return self.options[0].doubt if derived and self.options and not entry.quoted else 0

    def by(self, recipe: Hashable) -> Candidate | None:
        return next((one for one in self.options if recipe_of(one) == recipe and not one.value.mended), None)

    def follows(self, convention: Hashable | None) -> bool:
        """Whether the likeliest reading gives the figure, so that no further search is needed."""
        may_be_limit = self.check.role in EXPOSURES and self.check.mention.number % 1 == 0
        matches = [
            match for recipe, (match, _) in self.matches.items() if convention in (None, recipe) and not may_be_limit
        ]
        return any(match.doubt <= min(self.options[0].doubt + _LIKELY, 3) for match in matches)


def _credible(check: Check, options: list[Candidate]) -> list[Candidate]:
    """Where a figure plainly has to follow from its own row, no far-fetched way that passes that row by can save it.

    A way that takes the row's inputs and something more, such as a loss in a note, stays.
    """
    plain = next((one for one in options if one.doubt <= 1.6 and _is_firm(one) and is_due(check, one.value)), None)
    own = _carried(plain.value) if plain else set()
    if plain is None or not own or check.role in (*LIMITS, *TERM_OF) or check.entry.id in check.record.operands:
        return options

    def stays(option: Candidate) -> bool:
        passes_its_twin = bool(plain.value.copied and option.value.copied and option.value.parts[0].kin is not None)
        is_near = option.doubt <= plain.doubt + 2 and not (passes_its_twin and check.record.is_row)
        if is_near or option.role not in family_of(plain.role):
            return True
        return own <= {value.check for value in ancestry(option.value)} or _is_upstream(option, plain)

    return list(filter(stays, options))


def _carried(value: Value) -> set[Check]:
    """The figures of its own row or transmitter that a value is worked from."""
    ties = (None,) if value.copied else (None, Kin.SAME)
    return {leaf.check for leaf in value.leaves() if leaf.check and leaf.kin in ties and leaf.role in _CARRIED}


def _is_upstream(option: Candidate, plain: Candidate) -> bool:
    """Whether a way starts from the unrounded figures behind the usual inputs, or from another power of the row."""
    if option.value.copied or plain.value.copied or option.value.confirm_only:
        return False
    return {leaf.kin for leaf in option.value.leaves() if leaf.role in POWERS} == {None}


def _is_firm(option: Candidate) -> bool:
    return not option.value.confirm_only and not option.value.mended


def _trial(book: Book, check: Check, wide: bool) -> Trial:
    trial = Trial(check, _credible(check, candidates(Scope(book, check, wide))))
    spans: dict[tuple[str, str], Interval] = {}
    for option in trial.options:
        if (key := (option.role, option.unit.name)) not in spans:
            spans[key] = accepted(check, option.role, option.unit)
        if spans[key].meets(option.value.span) and (told := _weight(check, option)) is not None:
            trial.matches.setdefault(recipe_of(option), (option, told))
    return trial


def _weight_of_same_digits(check: Check, match: Candidate) -> float:
    is_common = not check.mention.number or match.role in RESULTS
    return max(bits(check, match.unit, None), 2 if is_common and match.role not in LIMITS else _LIMIT_BITS)


def _weight_for_an_input(check: Check, match: Candidate, told: float) -> float | None:
    """A number that may as well be an input needs a closer match: a setting of 4 dBm is no copy of a measured 3.57."""
    source = match.value.copied
    if match.role != check.role and check.role not in VAGUE and told < max(5.5, match.doubt + 3):
        return None
    is_rough = told < 6 and ((source is not None and source.unit is match.unit) or check.role in _SETTINGS)
    return None if is_rough or (source and told < 3) else max(told - 1, 0)


def _weight_as_safe_distance(check: Check, told: float) -> float | None:
    """A round distance is a declared one, and meets a calculated one by chance."""
    number = check.mention.number
    if number % 5 == 0 or check.base in (0.5, 1.5, 2.5) or told < (3 if number % 1 else 5.5):
        return None
    return told - (1 if check.base % 10 else 2.5)


def _weight(check: Check, match: Candidate) -> float | None:
    """What a match says, in bits. None where it says nothing."""
    source, number = match.value.copied, check.mention.number
    as_safe_distance = match.role == "safe_distance" != check.role
    if source and as_safe_distance and source.role != match.role:
        return None
    if source and source.unit is match.unit and source.mention.number == number:
        return _weight_of_same_digits(check, match)
    told = bits(check, match.unit, match.value)
    if match.role in LIMITS:
        return max(told, _LIMIT_BITS)
    if as_safe_distance:
        return _weight_as_safe_distance(check, told)
    return told if check.role in RESULTS or is_due(check, match.value) else _weight_for_an_input(check, match, told)


def _convention(trials: list[Trial]) -> Hashable | None:
    """The recipe that most of a column bears out beyond chance."""
    if len(trials) < 2:
        return None
    told: dict[Hashable, dict[str, float]] = defaultdict(dict)
    doubts: dict[Hashable, list[float]] = defaultdict(list)
    for trial in trials:
        for recipe, (match, weight) in trial.matches.items():
            told[recipe][trial.check.entry.printed] = weight
            doubts[recipe].append(match.doubt - trial.floor)
    scores = {}
    for recipe, rows in doubts.items():
        doubt = sum(rows) / len(rows)
        if 2 * len(rows) >= len(trials) and sum(told[recipe].values()) + 0.2 * len(rows) >= doubt + 1:
            # Of recipes that fit the same rows the likelier wins, whatever their precision.
            scores[recipe] = (
                len(rows) * (min(sum(told[recipe].values()) / len(told[recipe]), 4) + 1) - doubt * len(rows) ** 0.5
            )
    return max(scores, key=lambda recipe: scores[recipe], default=None)


def _departs_in_law(match: Candidate, usual: Candidate) -> bool:
    """Whether a row takes the limit of other people or another regulator than its column does."""
    ours, theirs = (one.value.relation.basis if one.value.relation else None for one in (match, usual))
    if not (ours and theirs):
        return False
    return (ours.regime, ours.population or "general") != (theirs.regime, theirs.population or "general")


def _adds_a_stated_factor(match: Candidate) -> bool:
    """Whether a figure follows from its own row and a duty factor or loss that the report gives somewhere."""
    leaves = match.value.leaves()
    stated = any(leaf.role in ("duty", "loss") and (not leaf.assumed or leaf.doubt < 4) for leaf in leaves)
    return (
        stated and leaves[0].kin in (None, Kin.SAME, Kin.MODE) and leaves[0].role in POWERS and not match.value.mended
    )


def _doubt_of_own_way(trial: Trial, match: Candidate, usual: Candidate | None) -> float:
    doubt = match.doubt - trial.floor
    if usual:
        doubt = match.doubt - usual.doubt + _DEPARTURE + 2 * (match.role != usual.role)
    from_target = match.value.relation is WITH_TOLERANCE and match.value.parts[0].role == "target_power"
    return doubt - 2.5 * _adds_a_stated_factor(match) - from_target


def _may_be_chance(trial: Trial, match: Candidate) -> bool:
    """Among many ways that are as likely, one will fit a short figure."""
    rivals = len({f"{one.value.nominal:.3g}" for one in trial.options if one.doubt <= match.doubt})
    told = trial.matches[recipe_of(match)][1]
    is_far = trial.options[0].doubt < 0.5 and match.doubt > max(3.5, told - 3)
    return (
        is_far or (trial.check.record.is_row and rivals > _FEW and told < math.log2(rivals) + 3.5)
    ) and not _adds_a_stated_factor(match)


def _own_match(trial: Trial, usual: Candidate | None) -> Candidate | None:
    """A match of one figure by itself, where its digits outweigh the doubt."""
    for match, told in trial.matches.values():
        if usual and _departs_in_law(match, usual):
            continue
        doubt = _doubt_of_own_way(trial, match, usual)
        lenient = trial.check.role in RESULTS or is_due(trial.check, match.value)
        if doubt <= max(told - 1.5, _LIKELY if lenient else -1):
            return match
    return None


def _summed_up(check: Check, copies: list[Candidate]) -> Candidate:
    closest = [one for one in copies if one.value.parts[0].kin == copies[0].value.parts[0].kin]
    return max(closest, key=lambda one: one.value.nominal) if "highest" in check.tags else copies[0]


def _expected(trial: Trial) -> Candidate | None:
    """What a figure should be where no column shows how it was worked. A summary should be what it sums up."""
    check = trial.check
    likely = (one for one in trial.options if one.role == check.role and one.doubt < 7)
    due = [one for one in likely if _is_firm(one) and is_due(check, one.value)]
    if not due:
        return None
    copies = [one for one in due if one.value.copied and one.doubt < due[0].doubt + 2]
    is_summary = check.role in EXPOSURES and not check.record.is_row and not is_worked(due[0].value)
    return _summed_up(check, copies) if copies and is_summary else due[0]


def _hides_its_rounding(check: Check, value: Value) -> bool:
    """Levels that are added to a level show at a glance whether they were rounded. Any other working does not."""
    all_levels = check.unit.decibels and all(leaf.unit and leaf.unit.decibels for leaf in value.leaves())
    return not value.copied and (check.role in RESULTS or (check.role in RADIATED and not all_levels))


def _awaits_its_source(check: Check) -> bool:
    from_afar = check.value is None or (not check.agrees and check.value.leaves()[0].kin is not None)
    return check.role in RESULTS and from_afar and not check.entry.quoted


class Solver:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.support: dict[Hashable, list[tuple[Check, float]]] = defaultdict(list)
        """For each column or series of like lines, and each recipe: the figures that it gives, with their bits."""
        self.recipes: dict[Check, Hashable] = {}
        self.doubts: dict[Check, float] = {}
        self.contested: set[Check] = set()
        """The figures that miss the usual way and fit another."""

    def solve(self) -> None:
        groups = self._groups()
        for group in groups:
            self._solve(group)
        # A later figure may show what an earlier one is: a sum its terms, and the results their summary.
        for group in groups:
            if any(map(_awaits_its_source, group)):
                self._solve(group)

    def _groups(self) -> list[list[Check]]:
        """Tables column by column, with their totals last, and running text number by number."""
        groups: dict[object, list[Check]] = defaultdict(list)
        starts: dict[int, int] = {}
        for check in self.book.checks.values():
            groups[check.entry.column or check].append(check)
            if (table := check.record.evaluation.table) is not None:
                starts.setdefault(table, check.mention.order)

        def place(group: list[Check]) -> tuple[int, bool, tuple[int, int]]:
            first = group[0]
            table = first.record.evaluation.table
            if table is None:
                return first.mention.order, False, (0, 0)
            return starts[table], (first.entry.column or "").endswith(".sum"), place_in_row(first.mention)

        return sorted(groups.values(), key=place)

    def _solve(self, group: list[Check]) -> None:
        trials = [_trial(self.book, check, wide=False) for check in group]
        convention = _convention(trials)
        pending = [at for at, trial in enumerate(trials) if not trial.follows(convention)]
        if pending:
            # A few rows show what the column is. The rest are searched only if it turns out to be worked out.
            sample = {*pending[:: max(len(pending) // _SAMPLE, 1)], 0, len(group) - 1}
            for at in sample:
                trials[at] = _trial(self.book, group[at], wide=True)
            is_worked = group[0].role in RESULTS or any(trials[at].matches for at in sample)
            for at in set(pending) - sample if is_worked else ():
                trials[at] = _trial(self.book, group[at], wide=True)
            convention = _convention(trials)
        model = next((one.matches[convention][0] for one in trials if convention in one.matches), None)
        for trial in trials:
            self._decide(trial, convention, model)

    def _decide(self, trial: Trial, convention: Hashable | None, model: Candidate | None) -> None:
        check = trial.check
        if convention in trial.matches:
            self._settle(trial, trial.matches[convention][0], True)
            return
        usual = trial.by(convention) if model else None
        if model and (model.role, model.unit) in check.mention.meanings:
            check.role, check.unit, check.settled = model.role, model.unit, True
        match = _own_match(trial, usual)
        expected = usual if usual and not usual.value.confirm_only else _expected(trial)
        by_chance = bool(match and expected and _may_be_chance(trial, match))
        may_be_the_limit = not match and any(one.role in LIMITS for one, _ in trial.matches.values())
        if (by_chance or may_be_the_limit) and check.role not in LIMITS:
            self.contested.add(check)
        self._choose(trial, None if by_chance else match, expected, bool(usual))

    def _choose(self, trial: Trial, match: Candidate | None, expected: Candidate | None, usual: bool) -> None:
        check = trial.check
        far_fetched = match is None or (expected is not None and match.doubt > expected.doubt + 3)
        if expected and far_fetched and self._is_only_rounded(trial, expected, usual):
            self._settle(trial, expected, True)
        elif chosen := match or expected:
            self._settle(trial, chosen, accepted(check, chosen.role, chosen.unit).meets(chosen.value.span))

    def _is_only_rounded(self, trial: Trial, expected: Candidate, usual: bool) -> bool:
        check = trial.check
        if expected.unit is not check.unit or (expected.doubt - trial.floor > 2.5 and not usual):
            return False
        nominal = check.unit.decibels and check.mention.number % 1 == 0
        if not is_due(check, expected.value) or (nominal and expected.value.copied):
            return False  # Two channels of nearly one power, or a setting.
        if _hides_its_rounding(check, expected.value) and fits_rounded_inputs(check, expected.value):
            return True
        check.rounding = nearly(check, expected.value)
        return bool(check.rounding) or (not usual and fits_rounded_inputs(check, expected.value) and expected.doubt < 1)

    def _settle(self, trial: Trial, chosen: Candidate, agreed: bool) -> None:
        check, recipe = trial.check, recipe_of(chosen)
        check.value, check.agrees = chosen.value, agreed
        self.recipes[check], self.doubts[check] = (check.mention.series, recipe), chosen.doubt
        if not agreed:
            return
        check.role, check.unit, check.settled = chosen.role, chosen.unit, True
        is_plain_power = check.role == "power" and "conducted" not in check.tags
        if is_plain_power and chosen.value.copied and "gain" in chosen.value.steps:
            check.role = chosen.value.copied.role  # A plain "power" that repeats an EIRP is that EIRP.
        self.book.slots.fill(check.mention, check.role)
        for other, (_, told) in trial.matches.items():
            self.support[check.mention.series, other].append((check, told))
        for leaf in chosen.value.leaves():
            if leaf.check and leaf.unit:
                leaf.check.users.append(check)
                _fix_input(leaf.check, leaf.role, leaf.unit)


def _fix_input(source: Check, role: str, unit: Unit) -> None:
    """A figure that follows from a number shows what that number is. Which stage of a power it is stays open."""
    if not source.settled and (role not in POWERS or source.role in VAGUE or unit is not source.unit):
        source.role, source.unit, source.settled = role, unit, True
