"""What stands round every page: notices above, settings beside, and the data version below."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from bridgelife._core.errors import InputError
from bridgelife._planning.scenario import links
from bridgelife.dashboard import _data, _text
from bridgelife.dashboard._navigation import script
from bridgelife.dashboard._progress import PageTurn
from bridgelife.dashboard._sections.common import sharing, sidebar
from bridgelife.dashboard._view import View, forget, open_view


def show_page(page: StreamlitPage) -> None:
    progress = st.container(key="progress").empty()
    with PageTurn(progress).taken():
        _show_framed(page)
    progress.empty()


def _show_framed(page: StreamlitPage) -> None:
    notices = st.container()
    try:
        with st.spinner("Opening the data…"):
            view = open_view(
                lambda notice: notices.warning(_text.literal(notice), icon=":material/warning:")
            )
    except InputError as error:
        st.error(_text.literal(str(error)), title="The data cannot be opened")
        return
    with notices:
        _data_notices(view)
    with st.sidebar:
        share_slot = sharing.reserve()
        sidebar.settings(view)

    with answering(), st.container():
        page.run()

    with share_slot:
        sharing.copy_link(view)
    with st.container(key="footer"):
        if view.network.notes:
            _text.aside(" ".join(view.network.notes))
        _text.aside(
            f"Data version {view.network.version}, latest edition {view.network.years[-1]}. "
            f"“Today” is {view.start_year}. Seed {view.scenario.seed}."
        )


@contextmanager
def answering(progress: str | None = None) -> Iterator[None]:
    """Show ``progress`` while a part of a page is slow, and the reason if it has no answer."""
    try:
        if progress is None:
            yield
        else:
            with st.spinner(progress):
                yield
    except InputError as reason:
        _text.explain(str(reason))


def _data_notices(view: View) -> None:
    if view.network.synthetic:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(
                ":orange-badge[Synthetic demo] :small[These bridges are invented. To load your "
                "own, run `bridgelife import FILE` or]",
                width="content",
            )
            st.page_link(script("data"), label=":small[:blue[open the Data page]]")
    if view.network.notes:
        _text.flag("About these data", "How they were read is stated at the foot of the page.")
    if view.network.version != _data.current_version():
        with st.container(horizontal=True, vertical_alignment="center"):
            _text.explain(
                f"This link keeps data version {view.network.version}, so that its numbers do not "
                "change. The current data are different."
            )
            st.button("Use the current data", on_click=forget, args=links.PINS)
    if notice := links.release_notice(view.parameters):
        _text.flag("Another release", notice)
