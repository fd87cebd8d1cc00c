"""Explore: any figure against any setting."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from pvcore import saved
from pvcore.analysis.sweep import sweep
from pvcore.io import links
from pvdash.charts import sweep_words
from pvdash.charts.sweep import sweep_chart
from pvdash.forms import explore
from pvdash.forms.widgets import group
from pvdash.session import state
from pvdash.views import show
from pvdash.views.shell import open_page
from pvdash.words.i18n import _

result = open_page("pages/explore.py")
scenario = result.scenario
view = explore.current(result)

show.answer(
    sweep_words.subject(view.x, view.by, view.figure),
    detail=_("Each point is a full run of your home with only these settings changed. Make your own below the chart."),
)
explore.starts(result, view)
place = st.container()
explore.controls(result, view)


def link() -> None:
    query = urlencode(view.query | {state.LINK: links.encode(scenario, {}, saved.stamp_for(scenario, {}, state.run))})
    st.code(f"{st.context.url or ''}?{query}", language=None)
    st.caption(_("The same from a saved file, on the command line:"))
    flags = " ".join(f"--{name} {value}" for name, value in view.query.items())
    st.code(f"pvcore sweep scenario.toml {flags} -o chart.png", language=None)


group("explore-link", _("Link to this chart"), link)
with place, show.stopping_on_errors():
    found = state.computed("sweep", (scenario, view), partial(sweep, scenario, view.x, view.by, [view.figure]))
    show.chart(sweep_chart(found, view.figure))
    if reasons := sweep_words.reasons(found):
        show.notes(reasons)
