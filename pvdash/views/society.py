"""Draws a purchase's discounted cash flows for the owner and for society side by side, and society's assumptions."""

import pandas as pd
import streamlit as st

from pvcore import Result
from pvcore.finance.indicators import npv
from pvcore.finance.society import social_rate
from pvcore.scenario import settings
from pvdash.forms.controls import controls_in_rows
from pvdash.views import show
from pvdash.words import wording
from pvdash.words.i18n import _, currency_sign


def society_view(result: Result) -> None:
    scenario = result.scenario
    accounts = {
        _("Owner"): (result.cash.lines, scenario.finance.discount_rate),
        _("Society"): (result.social_lines, social_rate(scenario)),
    }
    table = pd.DataFrame(
        {
            who: {_(wording.CASH_LINES[name]): npv(flows, rate) for name, flows in lines.items() if flows.any()}
            for who, (lines, rate) in accounts.items()
        }
    )
    table.loc[_("Gain in today's money")] = table.sum()
    heading = _("In today's money ({currency})", currency=currency_sign(result.currency))
    show.table("society", table.reset_index(names=heading), highlight=len(table) - 1)
    society_settings()


def society_settings() -> None:
    st.caption(
        _(
            "Society's account leaves out VAT, grants, tax relief and loans, and adds avoided damage and disposal. "
            "The Polish figures are from Bukowski et al. (2021), who assume that solar displaces coal. "
            "The others are assumptions. As in that paper, all bill savings count, though some only move costs to "
            "others."
        )
    )
    controls_in_rows("society", (key for key in settings() if key.startswith("society.")))
