"""The conditions on which a purchase's gain (NPV) rests, as notes: what the buyer must arrange, and what is assumed.

`Judgement.conditions` lists them. A switch is a change of tariff, of settlement scheme or of the car's charging times.
"""

from collections.abc import Iterator, Sequence

from pvadvice.notes.table import Note
from pvadvice.offers.part_value import Part
from pvcore.basics.messages import Message, Money, join_sentences, rounded
from pvcore.finance.costs import control_fee
from pvcore.result import Result
from pvcore.scenario import settings
from pvcore.scenario.offer import after_switch, has_charging_switch


def needs(result: Result, parts: Sequence[Part]) -> Iterator[Note]:
    """Yield what the buyer must arrange besides the purchase: a switch, a controller, a grant or a loan."""
    scenario, currency = result.scenario, result.currency
    after, gains = after_switch(scenario), {part.name: part.gain for part in parts}

    def moves_to(key: str) -> Message | None:
        is_new = after.value(key) != scenario.value(key)
        return Message(settings()[key].options()[after.value(key)]) if is_new else None

    def note_on(part: str, *sentences: Message) -> Note:
        brief = text = join_sentences(*sentences)
        if part in gains and len(gains) > 1:
            rest = rounded(result.npv - gains[part], currency)
            text = join_sentences(brief, Message("Without that the gain is about {amount}.", amount=rest))
        return Note("needs", text, brief=brief)

    switches = []
    if tariff := moves_to("tariff.name"):
        switches.append(Message("It needs a switch to the tariff “{name}”.", name=tariff))
    if scheme := moves_to("billing.scheme"):
        switches.append(Message("It needs a switch to “{name}”.", name=scheme))
    if switches:
        yield note_on("switch", *switches)
    if has_charging_switch(scenario) and (way := moves_to("car.charging")):
        yield note_on("charging", Message("It needs the car to be charged differently: “{way}”.", way=way))
    if scenario.battery.capacity_kwh and scenario.battery.strategy == "price-aware":
        text = Message("It needs a battery controller that follows prices.")
        if scenario.battery.grid_charging:
            text = Message("It needs a battery controller that follows prices, and charges from the grid.")
        if fee := control_fee(scenario):
            text = join_sentences(text, Message("Its fee is taken as {fee:,g} a month.", fee=Money(fee, currency)))
        yield Note("needs", text)
    if grants := float(result.cash.lines["grants"].sum()):
        yield Note("needs", Message("It counts on grants of {amount}.", amount=Money(grants, currency)))
    if result.instalment:
        text = Message(
            "It counts on a loan at {rate:.1%}, with {count} instalments of {amount}.",
            rate=scenario.finance.loan_rate,
            count=12 * scenario.finance.loan_years,
            amount=Money(result.instalment, currency),
        )
        yield Note("needs", text)


def assumed(result: Result) -> Iterator[Note]:
    """Yield the long-run assumptions that no other note states: the capacity fee, demand and price growth."""
    finance = result.scenario.finance
    # `firm_npv` leaves out a lower capacity-fee band, which grid operators are not known to grant to prosumers.
    if result.firm_npv > 0 and (from_band := rounded(result.npv - result.firm_npv, result.currency)).amount > 0:
        text = Message(
            "About {amount} of the gain comes from a lower band of the capacity fee, which is unconfirmed.",
            amount=from_band,
        )
        yield Note("assumes", text)
    text = Message(
        "The home uses about {kwh:,.0f} kWh a year until {year}. Electricity prices change by {growth:+.1%} a year.",
        kwh=round(result.years[0]["demand_kwh"], -1),
        year=str(finance.start_year + finance.years - 1),
        growth=finance.price_growth,
    )
    yield Note("assumes", text)
