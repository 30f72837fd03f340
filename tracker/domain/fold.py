"""A system as the events up to some date leave it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, assert_never

from optimizer.model import METHOD, TOLERANCE, TreeError
from optimizer.planning import Appraiser, add_years, years_between
from optimizer.risk import RiskModel, Risks
from tracker.common.errors import AlarpError
from tracker.domain import events as ev
from tracker.domain.commitments import Commitment, after_programme, assigned
from tracker.domain.compiling import compiled
from tracker.domain.events import Entry, Event
from tracker.domain.service import Service
from tracker.rows.definition import Definition, Row, Table
from tracker.rows.to_model import own_part

if TYPE_CHECKING:
    from tracker.domain.site import SiteState


class UnsolvableTrees(AlarpError):
    """A `TreeError`, which is its cause, as the user sees it."""


@dataclass(frozen=True)
class Observation:
    body: ev.EvidenceRecorded
    on: date
    seen: int
    """How many of the system's `changes` came before it."""
    position: int | None


@dataclass
class SystemState:
    id: str
    definition: Definition = field(default_factory=lambda: Definition({}, {}))
    in_place: Table = field(default_factory=dict)
    """By measure: when it was built (`on`) or last `renewed_on`, and its `cost`.

    One that was reinstated is as old as it was, and has the day from which its life counts in `life_from`.
    """
    rejected: Table = field(default_factory=dict)
    retired: Table = field(default_factory=dict)
    """By measure: `on`, `reason`, `life_from`, its `reinstatement_cost`, and whether it was `replaced`."""
    withdrawn_while_owed: dict[str, str] = field(default_factory=dict)
    """The names of the measures withdrawn since the last review while the plan called for them."""
    withdrawn: Table = field(default_factory=dict)
    """By measure: the `name` and the day (`on`) of each one withdrawn against the plan, whatever was reviewed since."""
    programmes: Table = field(default_factory=dict)
    commitments: dict[str, Commitment] = field(default_factory=dict)
    """For the measures that have been given a date, and are not in place."""
    owners: dict[str | None, str] = field(default_factory=dict)
    """As assigned: by measure, and under None for the reviews."""
    lateness_counts: bool = True
    """False only to work out again a review that took no account of it."""
    spent: float = 0.0
    """On building and renewing: actual costs where they were given, otherwise the register's."""
    reviews: list[Event] = field(default_factory=list)
    answers: dict[tuple[str, str], Row] = field(default_factory=dict)
    """By a flag's code and subject: the last answer that a review gave."""
    observations: list[Observation] = field(default_factory=list)
    """Those that have not been adopted."""
    adoptions: list[tuple[date, ev.EvidenceAdopted]] = field(default_factory=list)
    changes: list[Entry] = field(default_factory=list, repr=False, compare=False)
    """To its register and its measures, from which evidence learns the figures of the past."""
    began: date = date.max
    on: date = date.min
    """The day that the state describes: the one asked for, or else that of its last event."""
    changed_on: date = date.min
    """The day of its last event other than an assignment."""
    closed_on: date | None = None
    longest_life: timedelta = timedelta(0)
    """The most service life that has ever lain ahead of it."""
    method: int = METHOD
    """An earlier version serves only to work out again what was recorded under it."""
    site: "SiteState | None" = field(default=None, repr=False, compare=False)
    """Its site on the state's day, where it was loaded with one."""
    service: Service = field(default_factory=Service, repr=False, compare=False)
    """Its outages and tests, where it was loaded with them. `built` and `risks` count every measure as in service."""
    history: Sequence[Event] = field(default=(), init=False, repr=False)
    """All that is known of the system, where the state was loaded from the log. A what-if's copy has none."""
    _risks: tuple[RiskModel, frozenset[int], Risks] | None = field(default=None, init=False, repr=False, compare=False)

    @property
    def site_id(self) -> str | None:
        """A closed system is on no site."""
        return None if self.closed_on else self.definition.system.get("site")

    @property
    def model(self) -> RiskModel:
        """The risk on the state's day; on a site, with that of the other systems added."""
        return self.site.model_of(self) if self.site else self.own_model

    @property
    def own_model(self) -> RiskModel:
        return self._compiled.on(self.on)

    @cached_property
    def _compiled(self) -> RiskModel:
        try:
            return compiled(self.definition, self.method)
        except TreeError as error:
            raise UnsolvableTrees(f"{self.id}: {error}") from error

    @property
    def end_of_life(self) -> date:
        return date.fromisoformat(self.definition.system["end_of_life"])

    @property
    def service_ends(self) -> date:
        """From this day nothing is planned: the end of its life, or its closing if that came first."""
        return min(self.end_of_life, self.closed_on or date.max)

    @property
    def built(self) -> frozenset[int]:
        return self.model.positions(self.in_place)

    def risks(self) -> Risks:
        """The last answer is kept, since the risk after one event is that before the next."""
        model, built = self.model, self.built
        if self._risks is None or self._risks[0] is not model or self._risks[1] != built:
            self._risks = model, built, model.risk_of(built)
        return self._risks[2]

    def with_added(self, measures: Iterable[str]) -> frozenset[int]:
        """What is in place once these are built, each in place of its alternative."""
        added = list(measures)
        return self.built - self.model.positions(self.replaced_by(*added)) | self.model.positions(added)

    def replaced_by(self, *measures: str) -> list[str]:
        """The alternatives to these measures that are in place."""
        return self._alternatives(measures, self.in_place)

    def _alternatives(self, measures: Collection[str], among: Iterable[str]) -> list[str]:
        rows = self.definition.measures
        groups = {rows[id_].get("option_group") for id_ in measures} - {None}
        return [id_ for id_ in among if id_ not in measures and rows.get(id_, {}).get("option_group") in groups]

    def reinstatement_cost(self, measure: str, on: date) -> float | None:
        """What it costs to put a retired measure back; None if it has to be built anew, or that is cheaper."""
        row = self.retired.get(measure)
        if row is None or row["replaced"] or measure not in self.definition.measures:
            return None
        end, cost = self._end_of_own_life(measure, row["life_from"]), float(row["reinstatement_cost"])
        worn_out = end is not None and on >= end
        return None if worn_out or cost > own_part(self.definition.measures[measure], "capital_cost") else cost

    def capital_ahead(self, on: date) -> dict[str, float]:
        """For the measures whose price is sunk: the capital that each still costs."""
        if self.method == 1:
            return {}
        costs = {measure: self.reinstatement_cost(measure, on) for measure in self.retired}
        return dict.fromkeys(self.in_place, 0.0) | {m: cost for m, cost in costs.items() if cost is not None}

    def appraiser(self, on: date, priced: Mapping[str, float | None] | None = None) -> Appraiser:
        """The `priced` measures work at once, and cost this capital, or with None the register's."""
        if self.closed_on and on >= self.closed_on:
            raise AlarpError(f"{self.id} was closed on {self.closed_on}, so nothing can be planned on {on}.")
        if on >= self.end_of_life:
            raise AlarpError(
                f"{self.id} reached its end of life on {self.end_of_life}, so nothing can be planned on {on}. "
                "Give an earlier date, or import a later end_of_life."
            )
        return Appraiser(self.model, on, {**self.capital_ahead(on), **(priced or {})})

    def lowers_risk(self, measure: str) -> bool:
        """Whether any risk to people is lower with this measure, instead of any alternative in place, than without."""
        return self.is_riskier(self.built - {self.model.position[measure]}, self.with_added([measure]))

    def is_riskier(self, these: Collection[int], than: Collection[int]) -> bool:
        """Whether any risk to people is higher with one set of measures than with another."""
        risks = self.model.risk_of(these, than)
        figures = (risks.equivalent_lives, risks.fn_peak, *risks.group_risk.T)
        return any(one > other * (1 + TOLERANCE) for one, other in figures)

    def name_of(self, measure: str) -> str:
        return str(self.definition.measures.get(measure, {}).get("name", measure))

    def names_of(self, measures: Sequence[str], most: int) -> str:
        """The first few, and how many more there are."""
        more = f" and {len(measures) - most:,} more" * (len(measures) > most)
        return ", ".join(map(self.name_of, measures[:most])) + more

    def owner_of(self, measure: str | None) -> str | None:
        """With no measure, of its reviews."""
        return self.owners.get(measure) or self.definition.measures.get(measure or "", {}).get("owner")

    def measure_names(self) -> dict[str, str]:
        """By id. Those of its whole site are there too, as system/id."""
        rows = {**(self.site or self).definition.measures, **self.definition.measures}
        return {id_: row.get("name") or id_ for id_, row in rows.items()}

    def renewals(self) -> dict[str, date]:
        """When each measure in place reaches the end of its own life, if that is before the system's."""
        ends = {measure: self._end_of_own_life(measure, _life_from(row)) for measure, row in self.in_place.items()}
        return {measure: end for measure, end in ends.items() if end and end < self.end_of_life}

    def tests_due(self) -> dict[str, date]:
        """For the measures in place: an interval after the last proof test, or after it was new if that is later."""
        due = {}
        for measure, row in self.in_place.items():
            if interval := self.definition.measures[measure].get("test_interval_years"):
                start = max(date.fromisoformat(_life_from(row)), self.service.tested.get(measure, date.min))
                if interval < years_between(start, date.max) - 1:
                    due[measure] = add_years(start, interval)
        return due

    def _end_of_own_life(self, measure: str, start: str) -> date | None:
        life = self.definition.measures[measure].get("life_years")
        return add_years(date.fromisoformat(start), life) if life else None

    def times_adopted(self, of: str, target: str) -> int:
        return sum((adoption.of, adoption.target) == (of, target) for _, adoption in self.adoptions)

    def answer_to(self, code: str, subject: str, extent: Sequence[float]) -> str | None:
        """An answer holds until the matter is worse, in any respect, than the review saw it."""
        row = self.answers.get((code, subject), {})
        holds = "extent" in row and all(
            now <= then + 1e-9 * abs(then) for now, then in zip(extent, row["extent"], strict=True)
        )
        return row["answer"] if holds else None

    def take_answers(self, answers: Iterable[Row]) -> None:
        self.answers |= {(row["code"], row["subject"]): row for row in answers}

    def apply(self, entry: Entry) -> None:
        self.began, self.on = min(self.began, entry.effective_on), entry.effective_on
        body = entry.body
        if isinstance(body, ev.ActionAssigned):
            self._assign(body)
            return
        self.changed_on = self.on
        if isinstance(body, ev.RegisterChange):
            self.changes.append(entry)
            self.__dict__.pop("_compiled", None)
            self._change_register(body)
        elif isinstance(body, ev.Decision):
            self.changes.append(entry)
            self._decide(body, self.on.isoformat(), entry.method)
        elif isinstance(body, ev.Experience):
            self._learn(body, entry.position if isinstance(entry, Event) else None)
        elif isinstance(body, ev.SystemClosed):
            self.closed_on = self.on
        elif isinstance(body, ev.ProgrammeSaved):
            # Saved again under its name, a programme becomes the latest.
            self.programmes.pop(body.name, None)
            self.programmes[body.name] = {**body.stored(), "saved_on": self.on.isoformat()}
            waiting = [item for item in body.items if item["measure"] not in self.in_place]
            self.commitments = after_programme(self.commitments, waiting, self.on)
        elif isinstance(body, ev.ReviewRecorded):
            self.take_answers(body.answers or ())
            if isinstance(entry, Event):
                self.reviews.append(entry)
                self.withdrawn_while_owed.clear()
        elif not isinstance(body, ev.EventsCorrected | ev.RoutineRecord):  # neither is in a timeline
            assert_never(body)

    def _assign(self, body: ev.ActionAssigned) -> None:
        if body.owner:
            self.owners[body.measure] = body.owner
        if body.measure and body.due_on and body.measure not in self.in_place:
            old = self.commitments.get(body.measure)
            self.commitments[body.measure] = assigned(old, date.fromisoformat(body.due_on))

    def _release(self, measures: Iterable[str]) -> None:
        for measure in self.commitments.keys() & measures:
            self.commitments[measure] = replace(self.commitments[measure], binding=False)

    def _learn(self, body: ev.Experience, position: int | None) -> None:
        if isinstance(body, ev.EvidenceRecorded):
            self.observations.append(Observation(body, self.on, len(self.changes), position))
            return
        adopted = set(body.observations)
        self.observations = [each for each in self.observations if each.position not in adopted]
        self.answers = {key: row for key, row in self.answers.items() if row["subject"] != body.target}
        self.adoptions.append((self.on, body))

    def _change_register(self, body: ev.RegisterChange) -> None:
        definition = self.definition
        match body:
            case ev.SystemRegistered() | ev.SystemRevised():
                definition.system = body.system
                self.longest_life = max(self.longest_life, self.end_of_life - self.on)
            case ev.CriteriaSet():
                definition.criteria = body.criteria
            case ev.AssessmentRecorded():
                for table, rows in body.rows.items():
                    definition.assessment.setdefault(table, {}).update(rows)
                for table, keys in (body.removed or {}).items():
                    for key in keys:
                        definition.assessment.get(table, {}).pop(key, None)
            case ev.MeasureProposed() | ev.MeasureRevised():
                if body.row.get("owner") not in (None, definition.measures.get(body.measure, {}).get("owner")):
                    self.owners.pop(body.measure, None)  # the register's word is the later
                definition.measures[body.measure] = body.row
                self.withdrawn_while_owed.pop(body.measure, None)
                self.withdrawn.pop(body.measure, None)
            case ev.MeasureWithdrawn():
                if body.against_plan:
                    self.withdrawn_while_owed[body.measure] = self.name_of(body.measure)
                    self.withdrawn[body.measure] = {"name": self.name_of(body.measure), "on": self.on.isoformat()}
                definition.measures.pop(body.measure, None)
                self.rejected.pop(body.measure, None)
            case _:
                assert_never(body)

    def _decide(self, body: ev.Decision, on: str, method: int) -> None:
        measure = body.measure
        match body:
            case ev.MeasureImplemented():
                price = self.reinstatement_cost(measure, self.on) if method > 1 else None
                age = {} if price is None else {"life_from": self.retired[measure]["life_from"]}
                self.in_place[measure] = {"on": on, "cost": self._pay(body, price), **age}
                for rival in self._alternatives([measure], self.retired):
                    self.retired[rival] = self.retired[rival] | {"replaced": True}
                self.rejected.pop(measure, None)
                self.retired.pop(measure, None)
                self.commitments.pop(measure, None)
                self._release(self._alternatives([measure], self.commitments))
            case ev.MeasureRenewed():
                self._pay(body)
                self.in_place[measure] = {**self.in_place[measure], "renewed_on": on}
            case ev.MeasureRetired():
                self.retired[measure] = {
                    "on": on,
                    "reason": body.reason,
                    "life_from": _life_from(self.in_place.pop(measure)),
                    "reinstatement_cost": body.reinstatement_cost or 0.0,
                    "replaced": False,
                }
            case ev.MeasureRejected():
                self.rejected[measure] = {"on": on, "reason": body.reason, "against_plan": body.against_plan}
                self._release([measure])
            case _:
                assert_never(body)

    def _pay(self, body: ev.MeasureImplemented | ev.MeasureRenewed, estimate: float | None = None) -> float:
        if estimate is None:
            estimate = own_part(self.definition.measures[body.measure], "capital_cost")
        cost = estimate if body.actual_cost is None else body.actual_cost
        self.spent += cost
        return cost


def _life_from(built: Row) -> str:
    return str(built.get("renewed_on") or built.get("life_from") or built["on"])


def voided(entries: Iterable[Entry]) -> set[int]:
    return {p for entry in entries if isinstance(entry.body, ev.EventsCorrected) for p in entry.body.positions}


def timeline(history: Sequence[Event], pending: Sequence[Entry] = ()) -> list[Entry]:
    """What stands after corrections, by the date it took effect and then in the order it was recorded."""
    void = voided([*history, *pending])
    standing: list[Entry] = [*(event for event in history if event.position not in void), *pending]
    return sorted((c for c in standing if not isinstance(c.body, ev.EventsCorrected)), key=turn_of)


def turn_of(entry: Entry) -> tuple[date, float]:
    """What mends a mistake shares the turn of the event that made it, so nothing ever rests on the wrong figure."""
    return entry.effective_on, ev.mended_by(entry.body) or (entry.position if isinstance(entry, Event) else inf)


def fold(changes: Sequence[Entry], on: date = date.max) -> SystemState | None:
    """The state at the end of the day `on`, from a timeline; None before the system was registered."""
    if not changes or changes[0].effective_on > on:
        return None
    state = SystemState(changes[0].system)
    for change in changes:
        if change.effective_on > on:
            break
        state.apply(change)
    if on != date.max:
        state.on = on
    return state


def register_days(changes: Iterable[Entry]) -> list[date]:
    return sorted({change.effective_on for change in changes if isinstance(change.body, ev.RegisterChange)})


def definitions_on(changes: Sequence[Entry], days: Iterable[date]) -> Iterator[Definition]:
    """The register at the end of each of these days, in order. Use each before asking for the next."""
    state, waiting = SystemState(""), [c for c in reversed(changes) if isinstance(c.body, ev.RegisterChange)]
    for day in days:
        while waiting and waiting[-1].effective_on <= day:
            state.apply(waiting.pop())
        yield state.definition


class SiteHistory(list[Event], ABC):
    """The events of a site, or of a system that has been on one. It knows the other systems, so no state is alone."""

    id: str

    @abstractmethod
    def state(self, on: date) -> SystemState | None: ...

    @abstractmethod
    def until(self, position: int) -> "SiteHistory": ...

    @abstractmethod
    def place(self, state: SystemState, on: date) -> None: ...

    @abstractmethod
    def require_system(self, on: date) -> None:
        """For a history with no state on that day: says why, if it is a site's."""


def place(state: SystemState, history: Sequence[Event], on: date) -> SystemState:
    """A state that was folded from part of this history, now beside the other systems as that day left them."""
    if isinstance(history, SiteHistory):
        history.place(state, on)
    return state


def known_until(history: Sequence[Event], position: int) -> Sequence[Event]:
    if isinstance(history, SiteHistory):
        return history.until(position)
    return [event for event in history if event.position <= position]


def state_if_begun(history: Sequence[Event], on: date = date.max) -> SystemState | None:
    if isinstance(history, SiteHistory):
        return history.state(on)
    if state := fold(timeline(history), on):
        state.history = history
    return state


def as_reviewed(history: Sequence[Event], review: Event) -> SystemState:
    """The system as a review saw it, whatever was backdated or undone later."""
    state = state_of(known_until(history, review.position), review.effective_on)
    for each in (state, *getattr(state.site or state, "members", ())):
        each.lateness_counts = review.record.lateness_counts
    return state


def state_of(history: Sequence[Event], on: date) -> SystemState:
    if state := state_if_begun(history, on):
        return state
    if isinstance(history, SiteHistory):
        history.require_system(on)
    changes, system = timeline(history), history[0].system
    if not changes:
        raise AlarpError(f"Every event of {system} has been undone. Import its register again.")
    raise AlarpError(f"The record of {system} begins on {changes[0].effective_on}. Give that date or a later one.")
