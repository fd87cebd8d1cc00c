"""The Streamlit script of the Explore page: a parameter sweep of any result against one or two settings.

`scenario` holds the visitor's inputs, and `view.figure` names the plotted result. The page also has two ready-made
charts: typical systems by settlement scheme and tariff, and the owner's gain beside society's.
"""

from functools import partial

import streamlit as st

from pvadvice.parallel import Progress
from pvadvice.sweeps.flat_lines import FlatLine, why_flat
from pvadvice.sweeps.sweep import Sweep, run_sweep
from pvadvice.sweeps.typical_systems import typical_systems_table
from pvdash.charts import ready_made, sweep_words
from pvdash.charts.payback import scheme_names
from pvdash.charts.sweep import sweep_chart
from pvdash.forms import explore
from pvdash.project import saving
from pvdash.project.offers import selected_alone
from pvdash.session import address, state
from pvdash.views import show
from pvdash.views.shell import open_page
from pvdash.views.society import society_settings
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import group

result = open_page("pages/explore.py")
scenario = result.scenario
view, chosen = explore.current(result), explore.ready_chart()


def swept(progress: Progress) -> tuple[Sweep, FlatLine | None]:
    """Run the chosen sweep. Return it with the reason that its chart is flat, if it is."""
    found = run_sweep(scenario, view.x, view.by, [view.figure], progress)
    return found, why_flat(found, view.figure)


def link() -> None:
    """Draw a link to this chart and, for a sweep, the equivalent command line."""
    drawn = {"chart": chosen} if chosen else view.query
    alone = selected_alone(state.project())
    st.code(address.url_to_share(saving.to_link(alone, saving.stamp_of(alone, state.run)), **drawn), language=None)
    if not chosen:
        st.caption(_("The same from a saved file, on the command line:"))
        flags = " ".join(f"--{name} {value}" for name, value in view.query.items())
        st.code(f"pvcore sweep scenario.toml {flags} -o chart.png", language=None)


details = {
    "kits": _("Typical kits, tried on your home. For advice, see Plan: it tries more sizes and weighs the risk."),
    "society": _("What your offer is worth to you, and to society as a whole."),
    "": _("Your home, with only these settings changed. Choose others below the chart."),
}
heading = _(explore.READY_MADE_CHARTS[chosen]) if chosen else sweep_words.neutral_title(view.x, view.by, view.figure)
show.answer(heading, detail=details[chosen])
explore.starting_point_buttons(result, view)
chart_slot = st.container()
if chosen == "society":
    group("society", _("Assumptions"), society_settings)
elif not chosen:
    explore.controls(result, view)
group("explore-link", _("Link to this chart"), link)

with chart_slot, show.stopping_on_errors():
    if chosen == "kits":
        cells = state.computed("kits", scenario, partial(typical_systems_table, scenario, list(scheme_names(scenario))))
        show.chart(ready_made.kits_chart(scenario, cells))
    elif chosen == "society" and not result.has_offer:
        st.info(_("Nothing is bought, so nobody gains. Add panels or a battery to the offer in the sidebar."))
    elif chosen == "society":
        show.chart(ready_made.society_chart(result))
    else:
        found, flat = state.computed("sweep", (scenario, view), swept)
        explore.flat_chart_hint(flat, view)
        show.chart(sweep_chart(found, view.figure, flat))
        if reasons := sweep_words.failure_reasons(found):
            show.notes(reasons)
