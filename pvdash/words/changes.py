"""Naming what an undo or an edit changed, and what is about to be lost."""

from pvcore.messages import Message, listed
from pvcore.scenario import settings
from pvdash.project.history import Work
from pvdash.project.model import MEASURED_KEYS, Project
from pvdash.words import wording
from pvdash.words.i18n import _

_MOST_NAMED = 3
_UNSEEN = ("site.unknown", "quote.kwp", "quote.battery_kwh", "quote.with_heat_pump")  # they follow other settings


def between(one: Work, other: Work) -> str:
    """Name what differs, in a few words."""
    first, second = one.project, other.project
    lists = [[(offer.id, offer.name) for offer in each.offers] for each in (first, second)]
    things = {
        _("the list of offers"): lists[0] != lists[1],
        _("the choice of offer"): lists[0] == lists[1] and first.selected != second.selected,
        _("your uploads"): first.data != second.data,
        _("the plan's steps"): first.wishes != second.wishes,
        _("a confirmed answer"): first.confirmed != second.confirmed,
        _("the client's details"): one.client != other.client,
        _("your company"): one.company != other.company,
    }
    names = [name for name, differs in things.items() if differs] + _settings_between(first, second)
    return ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED) or _("a setting")


def _settings_between(first: Project, second: Project) -> list[str]:
    in_both = {offer.id for offer in first.offers} & {offer.id for offer in second.offers}
    keys = {key for id in in_both for key in first.scenario(id).differences(second.scenario(id))}
    return [wording.setting_name(key) for key in settings() if key in keys and key not in (*MEASURED_KEYS, *_UNSEEN)]


def battery_taken_back(before: Project, after: Project) -> Message | None:
    """Say so where an edit of a quote has taken back a battery that was only on the slider."""
    for id in {offer.id for offer in before.offers} & {offer.id for offer in after.offers}:
        then, now = before.scenario(id), after.scenario(id)
        dragged, kwh = then.battery.capacity_kwh, now.battery.capacity_kwh
        if dragged != kwh == then.quote.battery_kwh:
            return Message(
                "The battery is back at the quote's {kwh:g} kWh, from {dragged:g}. To price another size, type that "
                "size too.",
                kwh=kwh,
                dragged=dragged,
            )
    return None


def contents(project: Project) -> Message:
    """Name a project by its place, its offers and its uploads."""
    home = project.household()
    offers = [Message("“{name}”", name=offer.name) for offer in project.offers if offer.name] or [Message("its offer")]
    uploads = [Message("your uploads")] if home.measured.has_series else []
    aside = [Message("what is set aside for {place}", place=each.household().place) for each in project.set_aside]
    return Message("the home in {place} ({contents})", place=home.place, contents=listed(*offers, *uploads, *aside))
