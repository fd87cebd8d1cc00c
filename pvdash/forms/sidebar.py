"""The sidebar of settings, in three sections: the home, the offer and the outlook (assumptions on the future).

The home is what exists today, and the offer is what would be bought or changed. A few main controls are always visible.
The rest are in collapsible groups, by topic.
"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pvadvice.relevance import relevant_keys
from pvcore import Result
from pvcore.scenario import settings
from pvcore.scenario.fields import Ingredient
from pvcore.scenario.offer import has_panels, ingredient_of, new_kwp
from pvcore.scenario.parts import EQUIPMENT
from pvdash.forms.controls import control, controls, pick
from pvdash.forms.guide_steps import dwelling, mounting
from pvdash.forms.owned import existing_panels
from pvdash.forms.place import region_box, town_box
from pvdash.forms.quote import quote_box, suggested_size_button
from pvdash.forms.roof import roof
from pvdash.forms.shade import shade
from pvdash.forms.use import use_box
from pvdash.session import state
from pvdash.views import show
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import group

_Topics = dict[str, tuple[str, Callable[[], object]]]  # by topic: its label, and the function that draws its controls


def sidebar(result: Result, with_offer: bool) -> None:
    """Draw the sidebar. Without `with_offer` the offer is folded away, as beside a plan whose sizes are other ones."""
    show.heading(_("Your home"))
    town_box()
    use_box()
    home: _Topics = {
        "roof": (_("Place and roof"), _roof),
        "tariff": (_("Tariff"), _tariff),
        "owned": (_("I already have"), _owned),
    }
    group("home", _("More about the home"), partial(_topics, "home", home))

    project = state.project()
    if with_offer:
        show.heading(project.offer().name if len(project.offers) > 1 else _("The offer"))
        _offer(result)
    else:
        group("own-offer", _("Your own offer, apart from the plan"), partial(_offer, result))
    group("outlook", _("Outlook"), _outlook)


def _offer(result: Result) -> None:
    quote_box(result)
    offer: _Topics = {
        "kit": (_("Panels and battery"), partial(_kit, result)),
        "heat": (_("Heat and wind"), _heat_and_wind),
        "switch": (_("Switch tariff"), _switch),
        "money": (_("Grants and loan"), _money),
    }
    group("offer", _("More in the offer"), partial(_topics, "offer", offer))


def _topics(name: str, topics: _Topics) -> None:
    chosen = pick(f"topic.{name}", _("Topic"), {topic: label for topic, (label, _draw) in topics.items()}, True)
    _label, draw = topics[chosen]
    draw()


def _section(ingredient: Ingredient, sections: str, with_the_homes: bool = False) -> None:
    """Draw the relevant settings of the home, the offer or the outlook, with the minor ones under Details.

    `sections` lists the scenario's sections to draw, separated by spaces. `with_the_homes` adds the home's main
    settings in those sections, for a part of the offer that depends on them.
    """
    scenario = state.scenario()
    keys = [key for key in relevant_keys(scenario) if key.split(".")[0] in sections.split()]
    in_view = {ingredient, Ingredient.HOME} if with_the_homes else {ingredient}
    controls(key for key in keys if settings()[key].shown == "first" and ingredient_of(scenario, key) in in_view)
    details = [key for key in keys if settings()[key].shown == "details" and ingredient_of(scenario, key) is ingredient]
    if details:
        group(f"more.{ingredient}.{sections}", _("Details"), partial(controls, details))


def _roof() -> None:
    region_box()
    dwelling()
    mounting()
    roof()
    st.caption(_("Does anything cast shade on the roof?"))
    shade()
    _section(Ingredient.HOME, "site demand pv")


def _tariff() -> None:
    _section(Ingredient.HOME, "tariff billing")
    if "finance.currency" in relevant_keys(state.scenario()):
        control("finance.currency")


def _owned() -> None:
    existing_panels()
    for section in ("battery", "heating", "car"):
        with st.container(key=f"part-home-{section}"):
            _section(Ingredient.HOME, section)


def _kit(result: Result) -> None:
    if not has_panels(result.scenario):
        suggested_size_button(result, last_year=False)
        suggested_size_button(result, last_year=True)
    if new_kwp(result.scenario):
        st.caption(_("Panels"))
        _section(Ingredient.OFFER, "pv")
    if result.scenario.battery.capacity_kwh:
        st.caption(_("Battery"))
        _section(Ingredient.OFFER, "battery", with_the_homes=True)


def _heat_and_wind() -> None:
    for name, kind in EQUIPMENT.items():
        if kind.on_request:  # equipment that a plan includes only if the user asks for it
            section = kind.size_key.split(".")[0]
            with st.container(key=f"part-offer-{section}"):
                _section(Ingredient.OFFER, section, with_the_homes=name != "heat_pump" or state.scenario().buys_heat)


def _switch() -> None:
    """Draw the controls for a change of tariff, settlement scheme or car charging."""
    _section(Ingredient.OFFER, "switch")


def _money() -> None:
    _section(Ingredient.OFFER, "finance", with_the_homes=True)


def _outlook() -> None:
    st.caption(_("Price growth and the discount rate are on the sliders."))
    _section(Ingredient.OUTLOOK, "finance billing heating")
