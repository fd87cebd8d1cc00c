"""Compare: which offer is best? Give me a report."""

import streamlit as st

from pvcore import Result
from pvcore.analysis.suggest import with_total_quote
from pvcore.io.comparison import LONGEST_NAME
from pvcore.scenario.fields import MOST_MONEY
from pvcore.scenario.offer import following, with_offer
from pvdash import comparing, formats, markup, wording
from pvdash.i18n import _, currency_sign, language, speaking
from pvdash.ui import live, show, state
from pvdash.ui.controls import pick_discounted
from pvdash.ui.report import report_downloads
from pvdash.ui.shell import open_page

result = open_page("pages/compare.py", with_fading=False)
options, run = state.options(), state.runner()
results, problems = state.option_results()


def frame(present: Result, _resting: bool) -> live.Frame:
    moved = following({name: options[name] for name in results}, result.scenario, present.scenario)
    now = {name: run(option) for name, option in moved.items()}
    headline = markup.headline(comparing.verdict(now), None, comparing.footing_note(now))
    return live.Frame({"headline": headline}, [comparing.options_chart(now, discounted, present)])


def pin(unnamed: str) -> None:
    name, total = " ".join(st.session_state["pin.name"].split()) or unnamed, st.session_state["pin.price"]
    option = state.scenario() if total is None else with_total_quote(state.scenario(), total)
    state.adopt(state.scenario(), options | {name: option})


def pin_usual(code: str) -> None:
    with speaking(code), state.telling_errors():
        state.adopt(state.scenario(), options | comparing.usual_options(result))


def load(name: str) -> None:
    state.adopt(options[name], options)
    st.session_state["pin.name"] = name


def remove(name: str) -> None:
    state.adopt(state.scenario(), {other: option for other, option in options.items() if other != name})


def bring_home() -> None:
    home = state.scenario()
    with state.telling_errors():
        state.adopt(home, {name: with_offer(home, option) for name, option in options.items()})


if results:
    show.answer(comparing.verdict(results), detail=comparing.footing_note(results))
    if strangers := comparing.strangers(result.scenario, options):
        st.warning(formats.literal(" ".join(strangers)))
        if all(option.finance.currency == result.currency for option in options.values()):
            st.button(_("Put them all on this home"), on_click=bring_home)
    show.table(
        "options",
        comparing.figures_table(results),
        highlight=list(results).index(comparing.best_name(results)),
        right=True,
        exact=comparing.numbers_table(results),
    )
    st.caption(_("Total cost is all electricity bills and the investment, less any fuel saved, in today's money."))
    place = st.container()
    discounted = pick_discounted("compare-discounted", first=True)
    with place:
        show.chart(comparing.options_chart(results, discounted, result))
    live.follow(result, frame)
    if not (different := comparing.differences(results)).empty:
        show.heading(_("What differs"))
        show.table("differences", different)
if options:
    show.heading(_("Pinned options"))
    st.caption(_("They follow the home and the outlook. To change one, load it, edit it and pin it under its name."))
    for index, (name, option) in enumerate(options.items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                _("In use") if option == result.scenario else _("Load"),
                f"load.{index}",
                disabled=option == result.scenario,
                on_click=load,
                args=(name,),
            )
            st.button(_("Remove"), f"remove.{index}", on_click=remove, args=(name,))
            st.text(name)
        if name in problems:
            st.warning(formats.literal(wording.with_labels(_(problems[name]))))
else:
    show.answer(
        _("Pin up to five options to compare them."),
        detail=_("Start with the usual three, or pin the present offer."),
    )

if len(options) < 3:
    st.button(
        _("Make the usual three for this home"),
        type="secondary" if options else "primary",
        on_click=pin_usual,
        args=(language.get(),),
    )
with st.form("pin", clear_on_submit=True, enter_to_submit=True), st.container(key="controls-pin"):
    unnamed = next(name for n in range(1, 8) if (name := _("Option {number}", number=n)) not in options)
    st.text_input(_("Name"), max_chars=LONGEST_NAME, key="pin.name", placeholder=unnamed)
    st.number_input(
        _("Offer for panels and battery ({currency})", currency=currency_sign(result.currency)),
        0.0, MOST_MONEY, None, 500.0, "%.0f", "pin.price", placeholder=_("as in the settings"),
    )  # fmt: skip
    st.form_submit_button(_("Pin the present offer"), on_click=pin, args=(unnamed,), icon=":material/keep:")

report_downloads(result, results)
