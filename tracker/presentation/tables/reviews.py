"""Reviews, and the changes between them, in words and tables."""

from tracker.presentation.tables.layout import Document, Kind, Table, Tone
from tracker.presentation.tables.standings import STANDING_LABELS, TONES
from tracker.standing.changes import Changed
from tracker.standing.reviews import Answer, Review, Reviews

_KINDS = {
    "method": "Method",
    "site": "Site",
    "risk": "Risk",
    "practicable": "Now practicable",
    "criteria": "Criteria",
    "assumption": "Assumptions",
    "measure": "Measures",
    "decision": "Decisions",
}
_KEY = (
    "A review falls due by its interval, or when the risk rises, the register changes, a measure is taken out, or one "
    "that was left out becomes practicable. A conclusion is kept beside the computed verdict and never alters it."
)


def changes_table(changes: list[Changed], title: str = "Changes since the last review") -> Table:
    rows = [(_KINDS[change.kind], change.text, "Yes" if change.calls_for_review else "No") for change in changes]
    return Table(title, {"Of": "text", "What changed": "text", "Calls for a review": "text"}, rows)


def past_table(past: list[Review]) -> Table:
    columns: dict[str, Kind] = {"Date": "date", "Event": "text", "Reviewer": "text", "Conclusion": "text"}
    columns |= {"Computed standing": "text", "Individual risk a year": "risk"}
    rows = [
        (
            *(
                r.on,
                str(r.position),
                r.reviewer,
                " ".join([r.conclusion, *map(answer_in_words, r.answers)]),
                STANDING_LABELS[r.standing],
            ),
            "not assessed" if r.individual_risk is None else r.individual_risk,
        )
        for r in reversed(past)
    ]
    return Table("Past reviews", columns, rows)


def reviews_document(result: Reviews) -> Document:
    notices: list[tuple[Tone, str]] = [("warning", why) for why in result.due]
    if result.standing == "ended":
        notices.append(("neutral", "No review is due, since the system is closed."))
    elif not result.due:
        by = f"The next falls due on {result.next_review_on}" if result.next_review_on else "None falls due by interval"
        notices.append(("neutral", f"No review is due. {by}, or sooner on a change."))
    if result.past and not result.changes:
        notices.append(("neutral", f"Nothing has changed since the review of {result.past[-1].on}."))
    tables = [changes_table(result.changes), past_table(result.past)]
    return Document(f"Reviews of {result.name} on {result.on}", notices, tables, _KEY)


def answer_in_words(answer: Answer) -> str:
    effect = "which clears it" if answer.clears else "which still stands"
    return f"{answer.flag} Answer to this flag, {effect}: {answer.answer}"


def review_document(review: Review) -> Document:
    conclusion = "The verdict above." if review.conclusion == review.verdict else review.conclusion
    notices: list[tuple[Tone, str]] = [
        (TONES[review.standing], review.verdict + (f" Still owed: {', '.join(review.owed)}." if review.owed else "")),
        ("neutral", f"Conclusion of {review.reviewer}: {conclusion}"),
        *(("neutral", answer_in_words(answer)) for answer in review.answers),
        ("neutral", f"Head hash of the log, at event {review.head_position}: {review.head}"),
    ]
    title = f"Recorded the review of {review.system} on {review.on}, as event {review.position}."
    key = f"For its report: alarp report {review.system} --review {review.position} --output review.html"
    return Document(title, notices, [changes_table(review.changes)], key)
