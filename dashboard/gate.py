"""All that is drawn before the visitor is let in, and the line that says who they are."""

import streamlit as st

from dashboard import access, safe
from tracker.admission.people import Visitor


def admit() -> None:
    """Ends the draw unless the visitor may read."""
    who, served = access.visitor(), access.policy()
    if who.role is None:
        st.session_state.clear()  # results and half-filled forms from before the session ended
        safe.heading("ALARP tracker", 1)
        if served and served.sign_in:
            _invite(who, served.sign_in.settings.url)
        else:
            safe.notice(who.refusal, "warning")
        st.stop()
    if served and not served.private:
        with st.container(horizontal=True, vertical_alignment="center"):
            _introduce(who, served.read_only)


def _invite(who: Visitor, url: str) -> None:
    if who.signed_in:
        if who.name:
            safe.text("Signed in as ", safe.tag("strong", who.name), ", with no access.")
        safe.notice(who.refusal, "warning")
        st.button("Sign out", on_click=st.logout)
    elif st.context.headers.get("Origin", url) != url:
        # The provider sends people back to that address alone.
        safe.text("Sign in at ", safe.tag("a", url, href=url), ".")
    else:
        safe.text(who.refusal)
        st.button("Sign in", type="primary", on_click=st.login)


def _introduce(who: Visitor, read_only: bool) -> None:
    role = "Read-only: nothing can be recorded here." if read_only else f"Role: {who.role}."
    safe.caption(*(["Signed in as ", safe.tag("strong", who.name), ". "] if who.name else []), role)
    if who.signed_in:
        st.button("Sign out", type="tertiary", on_click=st.logout)
