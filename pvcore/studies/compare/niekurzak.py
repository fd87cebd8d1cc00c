"""Niekurzak and Kubińska-Jabcoń's energy chain, paybacks, best area and CO₂."""

from pvcore.messages import Message
from pvcore.studies import niekurzak
from pvcore.studies.compare.records import DIFFERS, Check, Ledger, published
from pvcore.studies.paper import inputs

CHAIN_DIGITS = {
    "gross-kwh": 0, "net-kwh": 0, "daily-heat-kwh": 2, "daily-need-kwh": 2, "yearly-need-kwh": 0, "covered": 2,
    "yearly-saving": 0,
}  # fmt: skip
_SLACK = 0.15
_AREA_SLACK_M2 = 1  # the paper calls 5.6 to 7.6 m² effective
_YIELDS = Message(
    "The paper names three yields: 1,471, 4,580 and 6,756 kWh. Its NPVs and CO₂ do not follow exactly from any."
)
_PAYBACK = Message("The paper does not say how it found its paybacks. They lie nearer to ours without the grant.")
_AREA = Message(
    "The paper's heat and cost by area are not printed. Our hourly collector model and an assumed cost per m² stand in."
)


def comparisons() -> Ledger:
    paper, printed = inputs(niekurzak.STUDY), published(niekurzak.STUDY)
    # Where the paper leaves its method open, two readings are set beside the same figure.
    again = {f"payback-{fuel}-no-grant": f"payback-{fuel}" for fuel in paper["yearly_return"]}
    again |= {"best-area-m2-table-2": "best-area-m2", "simulated-kwh": "net-kwh"}
    rows = Ledger(niekurzak.STUDY, printed | {item: printed[source] for item, source in again.items()})
    for item, value in niekurzak.energy_chain().items():
        rows.add(item, value, DIFFERS, CHAIN_DIGITS[item])
    for fuel in paper["yearly_return"]:
        rows.add(f"payback-{fuel}", niekurzak.payback_years(fuel), _PAYBACK)
        rows.add(f"payback-{fuel}-no-grant", niekurzak.payback_years(fuel, with_grant=False), _PAYBACK)
    areas = niekurzak.by_area()
    rows.add("simulated-kwh", niekurzak.simulated_kwh(paper["area_m2"]), _AREA)
    rows.add("best-area-m2", areas["npv"].idxmax(), _AREA)
    rows.add("best-area-m2-table-2", areas["npv_table_2"].idxmax(), _AREA)
    for area in (4, 6):
        rows.add(f"npv-{area}-m2", areas["npv"][area], _AREA)
    for price in paper["undiscounted"]["prices"]:
        rows.add(f"undiscounted-npv-{price:.2f}", niekurzak.undiscounted_npv(price), _YIELDS)
    for end, tonnes in zip(("lowest", "highest"), niekurzak.co2_avoided_t(paper["co2_yield_kwh"]), strict=True):
        rows.add(f"co2-{end}-t", tonnes, _YIELDS)
    return rows


def checks() -> list[Check]:
    rows, fuels = comparisons(), list(inputs(niekurzak.STUDY)["yearly_return"])
    their_area, our_area = rows.pair("best-area-m2")
    their_kwh, our_kwh = rows.pair("simulated-kwh")

    def years(side: int, suffix: str = "") -> str:
        return ", ".join(f"{rows.pair(f'payback-{fuel}{suffix}')[side]:.0f}" for fuel in fuels)

    return [
        rows.exact("Energy chain of equations 7-16", CHAIN_DIGITS),
        Check(
            rows.study, "Its net heat beside the hourly model's", f"{their_kwh:,.0f} kWh", f"{our_kwh:,.0f} kWh", None
        ),
        Check(
            rows.study,
            "Payback against district heat, gas, oil and electricity",
            f"{years(0)} years",
            f"{years(1)} with the grant; {years(1, '-no-grant')} without",
            years(0) in (years(1), years(1, "-no-grant")),
        ),
        Check(
            rows.study,
            "Best absorber area at constant prices, a reading chosen to suit the paper",
            f"{their_area} m²",
            f"{our_area} m²",
            None,
        ),
        Check(
            rows.study,
            "Best absorber area at Table 2's rising prices",
            f"{their_area} m², within {_AREA_SLACK_M2}",
            f"{rows['best-area-m2-table-2'].computed} m², of at most {inputs(rows.study)['area_range_m2'][1]} tried",
            rows.error("best-area-m2-table-2") <= _AREA_SLACK_M2,
        ),
        rows.span("CO₂ avoided by equation 5", "co2-lowest-t", "co2-highest-t", ".1f", " t a year", _SLACK),
    ]
