"""Creates projects from scenarios, and adds, removes, renames, reorders and selects a project's offers.

A project is one home with its offers. An offer is a proposed purchase or change of tariff, such as one installer's
quote. A scenario is the model's input for one offer on that home. Each edit returns a new `Project`.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count

from pvcore import InputError, Scenario
from pvcore.basics.messages import Message
from pvcore.scenario.offer import has_panels, has_switch, new_kwp
from pvcore.scenario.parts import EQUIPMENT, size_of
from pvdash.project.editing import edited
from pvdash.project.model import (
    MEASURED_KEYS,
    OFFER_KEYS,
    OUTLOOK_KEYS,
    Offer,
    Project,
    example_kwp,
    home_values,
    is_priced,
    panels_of,
    preset_of,
    values_of,
    with_needed_overrides,
)
from pvdash.project.uploads import with_values
from pvdash.words.i18n import _
from pvfiles.comparison import MOST_OPTIONS, checked_options

MOST_OFFERS = MOST_OPTIONS + 1  # an older file may hold a main scenario in addition to its five options
# An offer's terms: its settings other than equipment and price. A comparison is fair only on equal terms.
TERMS = {
    Message("the loan"): ("finance.loan_share", "finance.loan_rate", "finance.loan_years"),
    Message("grants"): ("finance.other_grant", "finance.battery_grant"),
    Message("the tariff"): ("switch.tariff",),
    Message("the settlement"): ("switch.scheme",),
    Message("the car's charging"): ("switch.charging",),
    Message("the battery's control"): ("battery.strategy", "battery.grid_charging", "battery.grid_resale"),
    Message("self-consumption"): ("demand.self_consumption",),
}


def project_of(scenario: Scenario) -> Project:
    """Return the project whose only offer gives this scenario."""
    project = Project(home_values(scenario), values_of(scenario, OUTLOOK_KEYS), (), 1)
    project = with_values(project, values_of(scenario, MEASURED_KEYS))
    home = project.household()
    offer = offer_of(scenario, home, 1, "")
    if offer.panels == (example_kwp(home),) and not is_priced(scenario) and not has_panels(home):
        offer = replace(offer, panels=None)
    return replace(project, offers=(offer,))


def project_among(scenarios: Mapping[str, Scenario], selected: str) -> Project:
    """Return the project whose offers give these scenarios. Its home and its outlook are the selected one's."""
    project = project_of(scenarios[selected])
    home = project.household()
    offers = tuple(offer_of(each, home, id, name) for id, (name, each) in enumerate(scenarios.items(), 1))
    return replace(project, offers=offers, selected=list(scenarios).index(selected) + 1)


def offer_of(scenario: Scenario, home: Scenario, id: int, name: str) -> Offer:
    """Return the offer that gives this scenario on this home."""
    return with_needed_overrides(
        home, Offer(id, name, panels_of(scenario, home), values_of(scenario, OFFER_KEYS)), scenario
    )


def buys_anything(scenario: Scenario) -> bool:
    return any(size_of(scenario, name) for name in EQUIPMENT)


def free_name(taken: Collection[str]) -> str:
    """Return the first name of the form "Offer 1", "Offer 2" that is not taken."""
    return next(name for number in count(1) if (name := _("Offer {number}", number=number)) not in taken)


def has_room(project: Project) -> bool:
    return len(project.offers) < MOST_OPTIONS


def with_selected(project: Project, id: int) -> Project:
    return replace(project, selected=project.offer(id).id)


def _next_id(project: Project) -> int:
    return max(offer.id for offer in project.offers) + 1


def with_first_named(project: Project, taken: Collection[str] = ()) -> Project:
    """Give the first offer a name that is not in `taken`, as it needs one among other offers.

    Its panels get an explicit size, so it no longer counts as the example.
    """
    first = project.offers[0]
    panels = first.panels or (round(new_kwp(project.scenario(first.id)), 6),)
    name = first.name if first.name and first.name not in taken else free_name(taken)
    return project.replacing(replace(first, name=name, panels=panels))


def _emptied(offer: Offer, project: Project) -> Offer:
    """Return the offer with no equipment and no price, but with the same terms."""
    typical = values_of(preset_of(project.household().location.country), OFFER_KEYS)
    terms = {key: offer.settings[key] for keys in TERMS.values() for key in keys}
    return replace(offer, panels=(0.0,), settings=typical | terms, overrides={}, is_plan=False)


def with_new_offer(project: Project, as_copy: bool = False) -> Project:
    """Add an offer on the selected one's terms, and select it. A copy has its equipment and its price too."""
    if not has_room(project):
        raise InputError(Message("At most five offers can be compared. Remove one first."))
    project = with_first_named(project)
    name = free_name([each.name for each in project.offers])
    new = replace(project.offer(), id=_next_id(project), name=name, is_plan=False)
    return replace(project, offers=(*project.offers, new if as_copy else _emptied(new, project)), selected=new.id)


def with_offers(project: Project, named: Mapping[str, Scenario]) -> Project:
    """Add ready-made offers to a project that has one offer.

    They replace that offer if it is the example, buys nothing or equals one of them.
    """
    home, lone = project.household(), project.scenario()
    new = tuple(offer_of(each, home, id, name) for id, (name, each) in enumerate(named.items(), _next_id(project)))
    buys_more_than_panels = any(size_of(lone, name) for name in EQUIPMENT if name != "pv")
    is_example = project.offer().panels is None and not buys_more_than_panels
    if is_example or not buys_anything(lone) or lone in named.values():
        chosen = next((offer for offer, each in zip(new, named.values(), strict=True) if each == lone), new[0])
        return replace(project, offers=new, selected=chosen.id)
    project = with_first_named(project, named)
    return replace(project, offers=(*project.offers, *new))


def with_alternative(project: Project, name: str, scenario: Scenario) -> Project:
    """Add an alternative beside a project's only offer. It replaces an offer that buys nothing."""
    new = offer_of(scenario, project.household(), _next_id(project), name)
    if not (buys_anything(project.scenario()) or has_switch(project.scenario())):
        return replace(project, offers=(new,), selected=new.id)
    project = with_first_named(project, [name])
    return replace(project, offers=(*project.offers, new))


def replaced_by_plan(project: Project) -> Offer | None:
    """Return the offer that `with_plan` would overwrite, or None if it would add one.

    That is the selected offer if it is a plan or has no price, or else an earlier plan.
    """
    if project.offer().is_plan or not is_priced(project.scenario()):
        return project.offer()
    return next((offer for offer in project.offers if offer.is_plan), None)


def with_plan(project: Project, planned: Scenario) -> Project:
    """Make a plan (the app's advice) the selected offer. It never overwrites a quote, but is added beside it."""
    if replaced := replaced_by_plan(project):
        project = with_selected(project, replaced.id)
    else:
        project = with_new_offer(project, as_copy=True)
        project = renamed(project, project.selected, _free_plan_name(project))
    project = edited(project, lambda _offer: planned)
    return project.replacing(replace(project.offer(), is_plan=replaced is None or replaced.is_plan))


def _free_plan_name(project: Project) -> str:
    taken = {offer.name for offer in project.offers}
    names = (_("Plan") if number == 1 else f"{_('Plan')} {number}" for number in count(1))
    return next(name for name in names if name not in taken)


def without_offer(project: Project, id: int) -> Project:
    """Remove an offer. The only offer is replaced by an empty one."""
    kept = tuple(offer for offer in project.offers if offer.id != id)
    kept = kept or (replace(_emptied(project.offer(id), project), name=""),)
    return replace(project, offers=kept, selected=kept[0].id if id == project.selected else project.selected)


def without_empty_offers(project: Project) -> Project:
    """Remove the added offers into which nothing was typed."""
    for offer in project.offers[1:]:
        rivals = [each for each in project.offers if each.id != offer.id]
        if any(replace(_emptied(each, project), id=offer.id, name=offer.name) == offer for each in rivals):
            project = without_offer(project, offer.id)
    return project


def renamed(project: Project, id: int, name: str) -> Project:
    if any(offer.name == name and offer.id != id for offer in project.offers):
        raise InputError(Message("Another offer has that name. Choose a different one."))
    checked_options({name: project.scenario(id)})
    return project.replacing(replace(with_first_named(project).offer(id), name=name, is_plan=False))


def reordered(project: Project, id: int, by: int) -> Project:
    """Move an offer `by` positions to the right, or to the left if that is negative."""
    offers = list(project.offers)
    index = offers.index(project.offer(id))
    offers.insert(max(index + by, 0), offers.pop(index))
    return replace(project, offers=tuple(offers))


def without_overrides(project: Project, id: int) -> Project:
    return project.replacing(replace(project.offer(id), overrides={}))


def selected_alone(project: Project) -> Project:
    """Return the project without its other offers, and without the projects set aside for other countries."""
    return replace(project, offers=(project.offer(),), set_aside=())
