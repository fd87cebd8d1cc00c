"""My data: use my meter, my weather, my prices."""

from pvcore.energy.household import has_panels
from pvdash import wording
from pvdash.findings import answer, notes
from pvdash.i18n import _
from pvdash.ui import my_data, my_data_advice, show, state
from pvdash.ui.controls import pick
from pvdash.ui.my_data_files import files
from pvdash.ui.shell import open_page

result = open_page("pages/my_data.py")
scenario = result.scenario
own = scenario.measured.has_series
advice = my_data_advice.advice_for(scenario) if own and has_panels(scenario) else None

detail = wording.household(result)
if (estimated := scenario.measured.estimated_share) >= 0.05:
    detail += " · " + _("{share:.0%} of hours estimated", share=estimated)
if advice:
    my_data_advice.answer(advice, result, detail)
elif own:
    show.answer(*answer(result, state.run)._replace(detail=detail))
else:
    show.answer(
        _("The answer so far is for a typical home. Add your meter readings to get one for yours."), detail=detail
    )

views = {"result": _("Result")} if own else {}
views |= {"files": _("Upload"), "bills": _("Type bills"), "pvgis": _("Weather")}
view = pick("my_data", _("View"), views, hide_label=True)
if view == "result":
    if advice:
        my_data_advice.tables(advice, result)
    else:
        show.figures("result", wording.key_figures(result))
    show.notes(notes(result))
    my_data.in_use(scenario)
else:
    {"files": files, "bills": my_data.bills, "pvgis": my_data.pvgis}[view]()
