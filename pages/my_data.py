"""My data: use my meter, my weather, my prices."""

from pvcore.energy.household import has_panels
from pvdash.forms.controls import pick
from pvdash.session import state
from pvdash.views import my_data, my_data_advice, show
from pvdash.views.my_data_files import files
from pvdash.views.questions import questioned
from pvdash.views.shell import open_page
from pvdash.words import wording
from pvdash.words.findings import answer, notes, open_doubts
from pvdash.words.i18n import _

result = open_page("pages/my_data.py")
scenario = result.scenario
own = scenario.measured.has_series
doubted = own and bool(open_doubts(result, state.confirmed()))
advice = my_data_advice.advice_for(scenario) if own and has_panels(scenario) and not doubted else None

if advice:
    my_data_advice.answer(advice, result, wording.household(result))
elif own:
    show.answer(*answer(result, state.run, state.confirmed()))
else:
    show.answer(
        _("So far, your use is spread over the day as in a typical home. Add your meter readings for a surer answer."),
        detail=wording.household(result),
    )

views = {"result": _("Result")} if own else {}
views |= {"files": _("Upload"), "bills": _("Type bills"), "pvgis": _("Weather")}
view = pick("my_data", _("View"), views, hide_label=True)
if view == "result":
    if advice:
        my_data_advice.tables(advice, result)
    elif not questioned(result):
        show.figures("result", wording.key_figures(result))
    show.notes(() if doubted else notes(result))
    my_data.in_use(scenario, with_totals=not doubted)
else:
    {"files": files, "bills": my_data.bills, "pvgis": my_data.pvgis}[view]()
