"""The controls of the Explore page, which plots any result against one or two settings (a parameter sweep).

A `figure` is the plotted result, such as the NPV. The chosen sweep is kept in the URL, whose parameters have the names
of the flags of `pvcore sweep`.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from pvadvice.offers.switches import open_tariffs
from pvadvice.relevance import KEYS_WITHOUT_EFFECT, relevant_keys
from pvadvice.sweeps.axis import Axis, can_vary, is_numeric
from pvadvice.sweeps.default_ranges import default_range, range_with_break_evens
from pvadvice.sweeps.flat_lines import FlatLine
from pvadvice.sweeps.sweep import SELF_CONSUMPTION_KEY, require_feasible
from pvcore import InputError, Result, Scenario
from pvcore.basics.messages import Message
from pvcore.scenario import settings
from pvdash.charts.sweep import MAX_LINES, is_map, require_drawable, sweep_query
from pvdash.charts.sweep_words import QUANTITIES, setting_name
from pvdash.forms.choices import choices
from pvdash.forms.controls import number_input
from pvdash.session import notices, state
from pvdash.views import show
from pvdash.words import formats, wording
from pvdash.words.i18n import _
from pvdash.workarounds import edits
from pvdash.workarounds.widgets import button, multi_select, select

READY_MADE_CHARTS = {"kits": Message("Kits by settlement and tariff"), "society": Message("Owner and society")}
# Synonyms for the settings search, by a pattern for the keys that they apply to.
_SYNONYMS = {
    r"price|cost|fee|bill$|charge$|spend": Message("price cost"),
    r"^pv\.": Message("panels PV solar photovoltaic roof"),
    r"^battery\.": Message("battery storage"),
    r"^wind\.": Message("wind turbine windmill"),
    r"^solar_heat\.": Message("solar collectors thermal hot water"),
    r"^heating\.fuel|standing": Message("fuel gas coal oil pellets wood"),
    r"^heating\.(scop|cost|grant|upkeep|life)": Message("heat pump"),
    r"^car\.": Message("car EV vehicle"),
    r"[._](kwp|kw|capacity_kwh|area_m2)$": Message("size capacity power"),
    r"annual_kwh": Message("consumption usage demand load"),
    r"^quote\.price": Message("installation system total"),
    r"carbon|co2": Message("CO2 carbon emissions"),
    r"price_growth|^tariff\..*price": Message("electricity energy"),
    r"growth|inflation": Message("rise increase escalation inflation"),
    r"discount_rate|loan_rate": Message("interest rate WACC"),
    r"grant": Message("grant subsidy support"),
    r"export|feed_in": Message("export feed-in tariff selling surplus"),
    r"azimuth|tilt": Message("orientation azimuth angle slope"),
    r"degradation": Message("degradation ageing"),
    r"upkeep": Message("maintenance servicing O&M"),
    r"years$": Message("lifetime horizon years"),
    r"scheme": Message("scheme net-metering net-billing"),
}
_COUNTS = (5, 11, 15, 21, 25, 50)  # the choices for the number of points on an axis
_LINE_POINTS, _MAP_POINTS = 21, 15  # its defaults, for lines and for a contour map
_STORAGE, _GROWTH, _RATE = "battery.capacity_kwh", "finance.price_growth", "finance.discount_rate"
# Makes a control's handler from a function (current axis, entered value) -> new axis.
_Edit = Callable[[Callable[[Axis, Any], Axis]], Callable[[Any], None]]


@dataclass(frozen=True)
class SweepChart:
    """What a sweep chart plots: the result named `figure` against `x`, and optionally a second setting `by`."""

    x: Axis
    by: Axis | None = None
    figure: str = "npv"

    @property
    def query(self) -> dict[str, str]:
        return sweep_query(self.x, self.by, self.figure)

    def checked(self, scenario: Scenario) -> "SweepChart":
        require_feasible(scenario, self.x, self.by)
        require_drawable(self.by, self.figure)
        return self


def starting_points(result: Result) -> dict[str, SweepChart]:
    """Return example sweeps, by label. The first is that of Kurz and Nowak (see Studies), on the visitor's home."""
    sizes = Axis.spaced("pv.kwp", *default_range(result, "pv.kwp"), _MAP_POINTS)
    return {
        _("Gain by self-consumption and battery"): SweepChart(
            Axis.spaced(SELF_CONSUMPTION_KEY, 0, 1, 21), Axis.listed(_STORAGE, (0, 5, 10))
        ),
        _("Payback by price growth"): SweepChart(Axis.spaced(_GROWTH, -0.02, 0.1, 13), figure="payback_years"),
        _("Gain by discount rate"): SweepChart(Axis.spaced(_RATE, 0, 0.2, 21)),
        _("Break-even map"): SweepChart(sizes, Axis.spaced(_GROWTH, -0.04, 0.08, 13)),
    }


def current(result: Result) -> SweepChart:
    """Return the sweep in the URL. If there is none, or it cannot be drawn, return the first starting point."""
    query = st.query_params
    if "x" in query:
        try:
            by = Axis.parse(query["by"]) if query.get("by") else None
            return SweepChart(Axis.parse(query["x"]), by, query.get("y", "npv")).checked(result.scenario)
        except InputError as error:
            reason = wording.with_labels(_(error.message))
            show.problem(_("The chart in this link cannot be drawn, so here is another. {reason}", reason=reason))
    return next(iter(starting_points(result).values()))


def ready_chart() -> str:
    """Return the name of the ready-made chart that the URL asks for in place of a sweep, or an empty string."""
    asked = st.query_params.get("chart", "")
    return asked if asked in READY_MADE_CHARTS else ""


def _adopt(view: SweepChart) -> SweepChart:
    """Write a sweep to the URL. Raises InputError if it cannot be drawn, and the URL is then unchanged."""
    query = view.checked(state.scenario()).query
    st.query_params.pop("by", None)
    st.query_params.pop("chart", None)
    st.query_params.update(query)
    return view


def starting_point_buttons(result: Result, view: SweepChart) -> None:
    """Draw a button for each starting point and each ready-made chart."""
    with st.container(key="starts", horizontal=True, gap="xsmall"):
        for index, (label, start) in enumerate(starting_points(result).items()):
            kind: Any = "primary" if start == view and not ready_chart() else "secondary"
            button(f"start.{index}", label, _adopt, start, type=kind)
        for name, ready in READY_MADE_CHARTS.items():
            kind = "primary" if name == ready_chart() else "secondary"
            button(f"start.{name}", _(ready), st.query_params.update, {"chart": name}, type=kind)


def flat_chart_hint(flat: FlatLine | None, view: SweepChart) -> None:
    """Explain why the chart is flat, if it is, with a button that fixes that where possible."""
    with st.container(key="flat", horizontal=True, vertical_alignment="center"):
        if flat is None:
            return
        text = f"{_('Why the chart is flat:')} {_(flat.reason)}" if flat.key else _(flat.reason)
        if not flat.changes and not flat.figure:
            text = f"{text} {_('Try another range, or another setting.')}"
        st.info(formats.escape_markdown(text))
        if flat.figure:
            label = _("Draw “{figure}”", figure=_(QUANTITIES[flat.figure].label))
            button("flat", formats.escape_markdown(label), _adopt, replace(view, figure=flat.figure), type="primary")
        elif flat.changes:
            changed = state.scenario().updated(flat.changes)
            keys = [key for key in flat.changes if key not in ("quote.kwp", "quote.battery_kwh", "pv.more_planes")]
            listed = ", ".join(f"{setting_name(key)} = {formats.setting_value(changed, key)}" for key in keys)
            label = formats.escape_markdown(_("Change my scenario: {changes}", changes=listed))
            button("flat", label, state.change, flat.changes, Message("Your scenario is changed."), type="primary")


def setting_names(scenario: Scenario, fits: Callable[[str], bool], keep: str) -> dict[str, str]:
    """Return the labels of the settings that `fits` accepts and of `keep`, with the relevant ones first.

    The `risk.*` standard deviations are left out, because they change no result on this page.
    """
    keys = dict.fromkeys([*relevant_keys(scenario), *settings()])
    idle = ("risk.", *KEYS_WITHOUT_EFFECT)
    return {key: setting_name(key) for key in keys if key == keep or (fits(key) and not key.startswith(idle))}


def _find_setting(name: str, label: str, names: Mapping[str, str], key: str, apply: Callable[[str], None]) -> None:
    """Draw a list of settings that can be searched by name or synonym, with the words in any order."""
    relevant = relevant_keys(state.scenario())
    also = {each: [_(words) for pattern, words in _SYNONYMS.items() if re.search(pattern, each)] for each in names}
    words = {each: " ".join([each, *also[each]]) for each in names}
    # The search ranks `idle` settings last, as they do not apply to this scenario.
    idle, nothing = [each for each in names if each not in relevant], _("No setting has these words.")
    fillers = _("a the of for my")  # stop words, which the search ignores
    select(name, label, names, key, apply, "search", words=words, fillers=fillers, idle=idle, nothing=nothing)


def _options(scenario: Scenario, key: str) -> dict[Any, str]:
    """Return the labelled values of a setting that is on or off (the kind "switch"), or is chosen from a list."""
    return {False: _("no"), True: _("yes")} if settings()[key].kind == "switch" else choices(scenario, key)


def _default_axis(result: Result, key: str, count: int) -> Axis:
    return Axis.spaced(key, *default_range(result, key), count)


def _with_default_range(result: Result, view: SweepChart) -> SweepChart:
    """Give the horizontal axis its default range, which depends on where the chart's lines break even."""
    lines = None if is_map(view.by) else view.by
    ends = range_with_break_evens(result, view.x.key, lines, view.figure)
    return replace(view, x=Axis.spaced(view.x.key, *ends, len(view.x.values)))


def _default_lines(result: Result, key: str, count: int = 3) -> Axis:
    """Return the default values of a setting that gets one line for each value."""
    scenario = result.scenario
    if is_numeric(key):
        return Axis.listed(key, _default_axis(result, key, count).values)
    usual = open_tariffs(scenario) if key == "tariff.name" else [scenario.value(key), *_options(scenario, key)]
    most = 3 if key.endswith((".scheme", ".location")) else MAX_LINES
    return Axis.listed(key, list(dict.fromkeys(usual))[:most])


def controls(result: Result, view: SweepChart) -> None:
    """Draw the controls that choose the result, the kind of chart and its axes."""
    scenario, x, by = result.scenario, view.x, view.by

    def edit(field: str, build: Callable[[Any, Any], object]) -> Callable[[Any], None]:
        """Return a handler that sets a field of the view to `build(current value, entered value)`."""

        def changed(entered: Any) -> None:
            nonlocal view  # the next edit may come before the page is drawn again
            with notices.showing_errors():
                change: dict[str, Any] = {field: build(getattr(view, field), entered)}
                edited = replace(view, **change).checked(state.scenario())
                is_new_setting = edited.x.key != view.x.key
                # A default range follows the lines and the figure. One that the user has set stays.
                if is_new_setting or (field != "x" and view == _with_default_range(result, view)):
                    edited = _with_default_range(result, edited)
                view = _adopt(edited)

        return changed

    def edit_axis(field: str, key: str) -> _Edit:
        """Return a maker of handlers that refuse an edit once this axis has changed to another setting than `key`."""

        def rebuilt(build: Callable[[Axis, Any], Axis], axis: Axis | None, entered: Any) -> Axis:
            if axis is None or axis.key != key:
                raise edits.out_of_date()
            return build(axis, entered)

        return lambda build: edit(field, partial(rebuilt, build))

    def second(by: Axis | None, kind: str, key: str = "") -> Axis | None:
        """Return the second axis for this kind of chart, on the first usable setting. None for a single line."""
        usable = [each for each in (key, by and by.key, _STORAGE, _GROWTH) if each and each != view.x.key]
        if kind == "map":
            return _default_axis(result, next(filter(is_numeric, usable)), _MAP_POINTS)
        return _default_lines(result, usable[0]) if kind == "lines" else None

    kind = "map" if is_map(by) else "lines" if by else "line"
    with st.container(key="explore-what"):
        figures = {name: _(quantity.label) for name, quantity in QUANTITIES.items()}
        select("explore.y", _("Figure"), figures, view.figure, edit("figure", lambda _old, figure: figure))
        kinds = {"line": _("One line"), "lines": _("Several lines"), "map": _("Map")}
        select("explore.kind", _("Draw as"), kinds, kind, edit("by", second))
    with st.container(key="explore-x"):
        names = setting_names(scenario, lambda key: is_numeric(key) and not (by and key == by.key), x.key)
        count = _MAP_POINTS if kind == "map" else _LINE_POINTS
        _find_setting(
            "explore.x", _("Against"), names, x.key, edit("x", lambda _old, key: _default_axis(result, key, count))
        )
        _range_controls("x", x, edit_axis("x", x.key))
    if by is None:
        return
    with st.container(key="explore-by"):
        fits = is_numeric if kind == "map" else partial(_makes_lines, scenario)
        names = setting_names(scenario, lambda key: fits(key) and key != x.key, by.key)
        label = _("And against") if kind == "map" else _("A line for each")
        _find_setting("explore.by", label, names, by.key, edit("by", lambda old, key: second(old, kind, key)))
        if kind == "map":
            _range_controls("by", by, edit_axis("by", by.key))
        elif is_numeric(by.key):
            _line_value_boxes(result, by, edit_axis("by", by.key))
        else:
            _line_options(by, _options(scenario, by.key), edit_axis("by", by.key))


def _makes_lines(scenario: Scenario, key: str) -> bool:
    return can_vary(key) and (is_numeric(key) or bool(_options(scenario, key)))


def _with_unit(label: str, key: str) -> str:
    unit = formats.unit_in(state.scenario(), key)
    return f"{label} ({unit})" if unit else label


def _range_controls(name: str, axis: Axis, edit: _Edit) -> None:
    """Draw the controls for an axis's start, end and number of points."""
    key, start, end, count = axis.key, axis.values[0], axis.values[-1], len(axis.values)
    from_here = edit(lambda old, new: Axis.spaced(key, new, old.values[-1], len(old.values)))
    to_there = edit(lambda old, new: Axis.spaced(key, old.values[0], new, len(old.values)))
    in_steps = edit(lambda old, new: Axis.spaced(key, old.values[0], old.values[-1], new))
    number_input(key, f"explore.{name}.from.{key}", start, from_here, _with_unit(_("From"), key))
    number_input(key, f"explore.{name}.to.{key}", end, to_there, _with_unit(_("To"), key))
    counts = {each: str(each) for each in sorted({*_COUNTS, count})}
    select(f"explore.{name}.count", _("Points"), counts, count, in_steps)


def _line_value_boxes(result: Result, axis: Axis, edit: _Edit) -> None:
    """Draw a box for each line's value, and a list for the number of lines."""

    def with_value(index: int, axis: Axis, value: float | None) -> Axis:
        if value in axis.values and axis.values.index(value) != index:
            raise InputError(Message("Another line has that value already. Give a different one."))
        return Axis.listed(axis.key, (*axis.values[:index], value, *axis.values[index + 1 :]))

    def with_count(axis: Axis, count: int) -> Axis:
        """Change the number of lines. The remaining lines keep their values."""
        more = [*_default_lines(result, axis.key, 5).values[::-1], *_default_lines(result, axis.key, 11).values]
        return Axis.listed(axis.key, list(dict.fromkeys([*axis.values, *more]))[:count])

    for index, value in enumerate(axis.values):
        label = _with_unit(_("Line {number}", number=index + 1), axis.key)
        number_input(axis.key, f"explore.line.{index}.{axis.key}", value, edit(partial(with_value, index)), label)
    counts = {count: str(count) for count in range(1, MAX_LINES + 1)}
    select("explore.lines", _("Lines"), counts, len(axis.values), edit(with_count))


def _line_options(axis: Axis, options: Mapping[Any, str], edit: _Edit) -> None:
    """Draw the options of a non-numeric setting, to tick those that get a line."""
    named = {value: formats.value_text(axis.key, value, "") for value in axis.values} | dict(options)
    listed = edit(lambda _old, values: Axis.listed(axis.key, values))
    multi_select(f"explore.values.{axis.key}", _("Lines"), named, axis.values, listed)
