"""The Bridge page in a real browser, and on paper."""

import re
from urllib.parse import urlsplit

from tests.dashboard.browser import main_text, settle, visit
from tests.dashboard.stores import agency_table

QUICK = "budget=3000000&funding_trials=20&horizon=10"


def test_a_near_match_opens_the_sheet_which_prints_on_one_page(tab, site):
    address, hosts = site.show(agency_table(bridges=60, editions=3)), set()
    tab.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    visit(tab, f"{address}/bridge?bridge=B0000O7&{QUICK}")
    assert "no bridge “B0000O7”" in main_text(tab)
    assert tab.locator("h1").count() == 0

    tab.get_by_role("button", name=re.compile("^B000007")).click()
    tab.get_by_text("What could be done today").wait_for()
    settle(tab)
    assert "B000007" in tab.locator("h1").inner_text()
    assert {"Wait five years", "Replace the culvert"} <= set(
        tab.locator("table tbody tr > :first-child").all_inner_texts()
    )
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format=paper))) == 1
    tab.emulate_media(media="print")
    assert not tab.get_by_label("Find a bridge").is_visible()
    assert hosts - {None} == {"127.0.0.1"}
