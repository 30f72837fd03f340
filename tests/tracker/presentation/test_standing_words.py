from tracker.presentation.tables.reviews import review_document
from tracker.presentation.tables.standings import flag_lines
from tracker.standing.flags import Flag


def late(name):
    return Flag("action-late", f"{name} is late. Build it.", blocks=True, clears="Build it.")


def test_a_cure_that_three_flags_share_is_given_once():
    due = Flag("review-due", "A review is due. Hold one.", blocks=True, clears="Hold one.")
    assert list(flag_lines([late("A"), late("B"), late("C"), due])) == [
        *(("Blocks ALARP:", f"{name} is late.") for name in "ABC"),
        ("For each of these 3:", "Build it."),
        ("Blocks ALARP:", "A review is due. Hold one."),
    ]
    assert [words for _, words in flag_lines([late("A"), late("B")])] == [f"{n} is late. Build it." for n in "AB"]


def test_a_review_with_no_conclusion_does_not_repeat_its_verdict(tank_farm):
    notices = review_document(tank_farm.review("tank-farm", on="2026-01-01", reviewer="Ann")).notices
    assert notices[1] == ("neutral", "Conclusion of Ann: The verdict above.")
