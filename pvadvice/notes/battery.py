"""What the buyer of a battery must know: its controller, power cuts, and the country's grant."""

from collections.abc import Iterator

from pvadvice.notes.table import Note
from pvcore.basics import clock
from pvcore.basics.messages import Message, Money, join_sentences
from pvcore.finance.subsidies import available_battery_grant, open_battery_grant
from pvcore.result import Result
from pvcore.scenario import Scenario


def controller_duties(scenario: Scenario) -> Message:
    """Say what a price-aware controller must do."""
    if scenario.battery.grid_charging:
        return Message(
            "Its controller must plan by tomorrow's prices and sun, and charge from the grid in cheap hours."
        )
    return Message("Its controller must plan by tomorrow's prices and sun when to store, and when to use or sell.")


def backup_notice(scenario: Scenario) -> Message:
    usual, currency = scenario.country.usual_prices, scenario.finance.currency
    if not (usual and usual.backup and currency == scenario.country.currency):
        return Message("It works in a power cut only with backup, which is not counted.")
    low, high = (Money(price, currency) for price in usual.backup)
    return Message("It works in a power cut only with backup, which may cost {low} to {high} more.", low=low, high=high)


def grant_conditions(scenario: Scenario) -> Message:
    """Give the closing date and the conditions of the country's battery grant."""
    terms = scenario.country.battery_grant
    assert terms
    until = Message("The grant is open until {date}, while funds last.", date=str(terms.closes))
    return join_sentences(until, Message(terms.conditions))


def is_grant_on_offer(scenario: Scenario) -> bool:
    """Say whether one can still apply for the battery grant today, and for this first year."""
    terms = open_battery_grant(scenario)
    return terms is not None and clock.today() <= terms.closes


def on_battery(result: Result) -> Iterator[Note]:
    """Yield the notes on a new battery."""
    if result.scenario.battery.capacity_kwh:
        yield from _on_grant(result.scenario)
        yield Note(
            "power-cut", Message("{part} – {text}", part=Message("Battery"), text=backup_notice(result.scenario))
        )


def _on_grant(scenario: Scenario) -> Iterator[Note]:
    """Give the conditions of a grant that is counted or open, or the reason why one that was asked for is not."""
    terms, is_asked = scenario.country.battery_grant, scenario.finance.battery_grant
    grant = Money(available_battery_grant(scenario), scenario.finance.currency)
    if terms and is_asked and not is_grant_on_offer(scenario) and grant.currency == scenario.country.currency:
        text = Message("The battery grant ends on {date}, so it is not counted.", date=str(terms.closes))
        if grant.amount:
            text = Message(
                "The battery grant closed on {date}. Turn off finance.battery_grant.", date=str(terms.closes)
            )
        yield Note("grant-closed", text)
    elif is_asked and grant.amount:
        yield Note("grant-conditions", grant_conditions(scenario))
    elif is_asked:
        text = Message(
            "No grant is counted at your present battery size: it needs a Polish system with at least 10 kWh, "
            "and 2 kWh for each kWp."
        )
        yield Note("battery-grant", text)
    elif grant.amount and is_grant_on_offer(scenario):
        text = Message(
            "This battery could get a grant of {amount:,.0f} while funds last. It is not counted.", amount=grant
        )
        yield Note("battery-grant", text)
