"""Working Streamlit's controls as a user does."""

from playwright.sync_api import expect


def settled(page):
    expect(page.locator('[data-test-script-state="notRunning"]')).to_be_visible()
    expect(page.locator('[data-stale="true"]')).to_have_count(0)


def choose(page, label, part):
    """The first option that holds these words."""
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option").filter(has_text=part).first.click()


def press(page, name):
    settled(page)
    page.get_by_role("button", name=name, exact=True).click()
