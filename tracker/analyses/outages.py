"""The analyses count every measure in place as working, so each result names those that are not."""

from tracker.domain.fold import SystemState
from tracker.standing.peak import out_now, uncredited_ids


def out_of_service(state: SystemState) -> list[str]:
    """The measures that are out, or that require one that is; on a site, those of all its systems, as system/id."""
    return uncredited_ids(state, out_now(state))
