"""Panels that the home already has."""

from pvcore.scenario.offer import grid_meter_only, has_panels, installed_in
from pvdash.forms.controls import control, number_input
from pvdash.session import state
from pvdash.words.i18n import _


def old_panels() -> None:
    scenario = state.scenario()
    if not grid_meter_only(scenario):
        control("pv.existing")
    if has_panels(scenario):
        panels_size()
        contract()


def panels_size() -> None:
    number_input("pv.kwp", "old.kwp", state.scenario().pv.total_kwp, state.resize, _("Size of your panels (kWp)"))


def contract() -> None:
    """The year suggests the scheme, which stands right under it."""
    control("pv.installed_year", lambda year: state.apply(lambda scenario: installed_in(scenario, year)))
    control("billing.scheme")
