"""Draws the card that says where the home's power comes from: on a summer and a winter day, and over the year."""

import streamlit as st

from pvcore import Result
from pvdash.charts.days import days_chart
from pvdash.charts.energy import power_sources
from pvdash.views import show
from pvdash.words import formats, markup
from pvdash.words.i18n import _


def sources_html(result: Result) -> str:
    use = formats.kwh(result.invested.flows.demand[0].sum())
    return markup.shares(_("Where the year's {use} come from", use=use), power_sources(result))


def day_card(result: Result) -> None:
    show.chart(days_chart(result), lambda: st.html(markup.live_element("sources", sources_html(result), "shares")))
