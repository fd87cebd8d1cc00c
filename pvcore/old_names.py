"""Backward compatibility: every module and name of an earlier release still works by its old path.

An old path gives the very same object as the new one, and warns of nothing. When you move or rename something that
was released, add a row to one of the two tables. tests/test_released.py fails until you do.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Old path: new path. A package's row covers the modules in it. None is a package whose modules went separate ways.
MOVED_MODULES: dict[str, str | None] = {
    "pvcore.advice": None,
    "pvcore.advice.conditions": "pvadvice.notes.conditions",
    "pvcore.advice.findings": "pvadvice.notes.findings",
    "pvcore.advice.hinges": "pvadvice.notes.critical_assumptions",
    "pvcore.advice.judgement": "pvadvice.verdict.judgement",
    "pvcore.advice.menu": "pvadvice.planner.menu",
    "pvcore.advice.planning": "pvadvice.planner.home_plan",
    "pvcore.advice.rivals": "pvadvice.planner.rivals",
    "pvcore.advice.rules": "pvadvice.planner.rules",
    "pvcore.advice.screen": "pvadvice.planner.screening",
    "pvcore.advice.search": "pvadvice.planner.search",
    "pvcore.advice.steps": "pvadvice.planner.steps",
    "pvcore.advice.trials": "pvadvice.planner.trials",
    "pvcore.advice.worth": "pvadvice.offers.part_value",
    "pvcore.analysis": None,
    "pvcore.analysis.bad_cases": "pvadvice.risk.stress_tests",
    "pvcore.analysis.batch": "pvadvice.parallel",
    "pvcore.analysis.break_even": "pvadvice.sweeps.break_even",
    "pvcore.analysis.catalogue": "pvadvice.offers.catalogue",
    "pvcore.analysis.confidence": "pvadvice.risk.confidence",
    "pvcore.analysis.departures": "pvadvice.sweeps.preset_differences",
    "pvcore.analysis.estimate": "pvadvice.risk.surrogate",
    "pvcore.analysis.fair_price": "pvadvice.offers.usual_prices",
    "pvcore.analysis.flat": "pvadvice.sweeps.flat_lines",
    "pvcore.analysis.frames": "pvadvice.sweeps.dataframe",
    "pvcore.analysis.kits": "pvadvice.sweeps.typical_systems",
    "pvcore.analysis.monte_carlo": "pvadvice.risk.monte_carlo",
    "pvcore.analysis.parts": "pvadvice.offers.parts",
    "pvcore.analysis.probes": "pvadvice.risk.sensitivities",
    "pvcore.analysis.recommend": "pvadvice.planner.size_advice",
    "pvcore.analysis.regions": "pvadvice.sweeps.regions",
    "pvcore.analysis.sensitivity": "pvadvice.sweeps.tornado",
    "pvcore.analysis.sizing": "pvadvice.planner.size_optimiser",
    "pvcore.analysis.spans": "pvadvice.sweeps.default_ranges",
    "pvcore.analysis.staying": "pvadvice.offers.switches",
    "pvcore.analysis.suggest": "pvadvice.offers.resizing",
    "pvcore.analysis.sweep": "pvadvice.sweeps.sweep",
    "pvcore.analysis.tariffs": "pvadvice.sweeps.tariffs",
    "pvcore.analysis.uncertainty": "pvadvice.risk.uncertainty",
    "pvcore.billing.account": "pvcore.billing.records",
    "pvcore.billing.bills": "pvcore.billing.settlement",
    "pvcore.billing.market": "pvcore.billing.wholesale",
    "pvcore.billing.use": "pvcore.billing.use_from_bill",
    "pvcore.caveats": "pvadvice.notes.collect",
    "pvcore.clock": "pvcore.basics.clock",
    "pvcore.datasets": "pvcore.basics.datasets",
    "pvcore.doubts": "pvadvice.notes.plausibility",
    "pvcore.energy.hours": "pvcore.energy.hourly_loop",
    "pvcore.energy.sky": "pvcore.energy.irradiance",
    "pvcore.finance.support": "pvcore.finance.subsidies",
    "pvcore.heat_caveats": "pvadvice.notes.heat",
    "pvcore.home_caveats": "pvadvice.notes.home",
    "pvcore.io": None,
    "pvcore.io.attach": "pvfiles.named_files",
    "pvcore.io.comparison": "pvfiles.comparison",
    "pvcore.io.links": "pvfiles.links",
    "pvcore.io.measured": "pvfiles.measured",
    "pvcore.io.named_files": "pvfiles.named_files",
    "pvcore.io.pictures": "pvfiles.pictures",
    "pvcore.io.readers": "pvfiles.readers",
    "pvcore.io.readers.amounts": "pvfiles.readers.conversion",
    "pvcore.io.readers.cells": "pvfiles.readers.column_values",
    "pvcore.io.readers.forms": "pvfiles.readers.merging",
    "pvcore.io.readers.grids": "pvfiles.readers.file_formats",
    "pvcore.io.readers.instants": "pvfiles.readers.timezones",
    "pvcore.io.readers.meanings": "pvfiles.readers.role_costs",
    "pvcore.io.readers.meters": "pvfiles.readers.readings",
    "pvcore.io.readers.physics": "pvfiles.readers.flow_checks",
    "pvcore.io.readers.roles": "pvfiles.readers.role_search",
    "pvcore.io.readers.stations": "pvfiles.readers.weather_formats",
    "pvcore.io.readers.sunshine": "pvfiles.readers.irradiance",
    "pvcore.io.scenario_file": "pvfiles.scenario_file",
    "pvcore.io.stamps": "pvfiles.stamps",
    "pvcore.jit": "pvcore.basics.jit",
    "pvcore.luck": "pvcore.basics.deviations",
    "pvcore.markets": "pvcore.basics.markets",
    "pvcore.messages": "pvcore.basics.messages",
    "pvcore.notes": "pvadvice.notes.table",
    "pvcore.relevance": "pvadvice.relevance",
    "pvcore.saved": "pvfiles.saved_figures",
    "pvcore.scenario.unknown": "pvadvice.risk.unknowns",
    "pvcore.series": "pvcore.basics.series",
    "pvcore.sharing": "pvcore.reuse",
    "pvcore.studies": "pvstudies",
    "pvcore.towns": "pvcore.basics.towns",
    "pvcore.version": "pvcore.basics.version",
}

# Old path: new path, for each name that was renamed or has left its module.
RENAMED_NAMES: dict[str, str] = {
    "pvcore.advice.conditions.ALREADY_NOTED": "pvadvice.retired.ALREADY_NOTED",
    "pvcore.advice.findings.on_bad_case": "pvadvice.notes.findings.on_worst_stress_test",
    "pvcore.advice.findings.on_staying": "pvadvice.notes.findings.on_leaving_closed_scheme",
    "pvcore.advice.hinges.hinges": "pvadvice.notes.critical_assumptions.critical_assumptions",
    "pvcore.advice.judgement.best_of": "pvadvice.verdict.ranking.best_quoted_offer",
    "pvcore.advice.judgement.leader_of": "pvadvice.verdict.ranking.leading_offer",
    "pvcore.advice.menu.NOTHING": "pvadvice.planner.menu.DO_NOTHING",
    "pvcore.advice.menu.PLAIN": "pvadvice.planner.menu.SELF_CONSUMPTION",
    "pvcore.advice.menu.as_lived": "pvadvice.planner.menu.starting_scenario",
    "pvcore.advice.menu.weighed_unasked": "pvadvice.planner.menu.default_equipment",
    "pvcore.advice.rivals.rivals": "pvadvice.retired.rivals",
    "pvcore.advice.rivals.without_battery": "pvadvice.retired.without_battery",
    "pvcore.advice.rules.CLOSE": "pvadvice.planner.rules.NEAR_BEST_SHARE",
    "pvcore.advice.rules.Doubt": "pvadvice.planner.rules.Violation",
    "pvcore.advice.rules.Rules": "pvadvice.planner.rules.PlanRules",
    "pvcore.advice.rules.SURE_FOR_GOOD": "pvadvice.offers.switches.REQUIRED_CHANCE_IRREVERSIBLE",
    "pvcore.advice.rules.least_gain": "pvadvice.offers.switches.min_switch_gain",
    "pvcore.advice.search.Search": "pvadvice.planner.search.PlanSearch",
    "pvcore.advice.worth.LEAST_RETURN": "pvadvice.offers.part_value.HURDLE_RETURN",
    "pvcore.advice.worth.Run": "pvcore.simulate.Simulator",
    "pvcore.analysis.bad_cases.BadCase": "pvadvice.risk.stress_tests.StressTest",
    "pvcore.analysis.bad_cases.bad_cases": "pvadvice.risk.stress_tests.stress_tests",
    "pvcore.analysis.break_even.OWN_PRICES": "pvadvice.sweeps.break_even.PART_PRICE_KEYS",
    "pvcore.analysis.break_even.levers": "pvadvice.sweeps.break_even.break_even_settings",
    "pvcore.analysis.confidence.Answer": "pvadvice.risk.confidence.Verdict",
    "pvcore.analysis.confidence.Gain": "pvadvice.risk.confidence.GainDistribution",
    "pvcore.analysis.confidence.SURE": "pvadvice.risk.confidence.REQUIRED_CHANCE",
    "pvcore.analysis.confidence.gain_in": "pvadvice.retired.gain_in",
    "pvcore.analysis.confidence.gains_by_part": "pvadvice.retired.gains_by_part",
    "pvcore.analysis.departures.departures": "pvadvice.sweeps.preset_differences.preset_differences",
    "pvcore.analysis.departures.weights": "pvadvice.sweeps.preset_differences.npv_effects",
    "pvcore.analysis.estimate.Response": "pvadvice.risk.surrogate.Surrogate",
    "pvcore.analysis.estimate.quick_futures": "pvadvice.retired.surrogate_draws",
    "pvcore.analysis.estimate.response": "pvadvice.risk.surrogate.build_surrogate",
    "pvcore.analysis.fair_price.price_that_pays_well": "pvadvice.retired.price_that_pays_well",
    "pvcore.analysis.flat.Flat": "pvadvice.sweeps.flat_lines.FlatLine",
    "pvcore.analysis.kits.kits_table": "pvadvice.sweeps.typical_systems.typical_systems_table",
    "pvcore.analysis.kits.usual_kits": "pvadvice.sweeps.typical_systems.typical_systems",
    "pvcore.analysis.monte_carlo.Futures": "pvadvice.risk.monte_carlo.CashFlowDraws",
    "pvcore.analysis.monte_carlo.deviated": "pvadvice.risk.monte_carlo.perturbed",
    "pvcore.analysis.monte_carlo.within_range": "pvadvice.risk.monte_carlo.clip_to_range",
    "pvcore.analysis.parts.dropping": "pvadvice.offers.parts.without_parts_and_grants",
    "pvcore.analysis.parts.npv_by_part": "pvadvice.retired.npv_by_part",
    "pvcore.analysis.parts.offered": "pvadvice.offers.parts.offered_parts",
    "pvcore.analysis.parts.own_gain": "pvadvice.offers.parts.marginal_gain",
    "pvcore.analysis.parts.stages": "pvadvice.retired.stages",
    "pvcore.analysis.parts.without": "pvadvice.offers.parts.without_part",
    "pvcore.analysis.probes.Answers": "pvadvice.risk.sensitivities.BillSensitivities",
    "pvcore.analysis.probes.STEP": "pvadvice.risk.sensitivities.STEP_SIZES",
    "pvcore.analysis.probes.home_answers": "pvadvice.risk.sensitivities.baseline_sensitivities",
    "pvcore.analysis.probes.offer_answers": "pvadvice.risk.sensitivities.offer_sensitivities",
    "pvcore.analysis.recommend.Advice": "pvadvice.planner.size_advice.SizeAdvice",
    "pvcore.analysis.recommend.LEAST_RETURN": "pvadvice.offers.part_value.HURDLE_RETURN",
    "pvcore.analysis.recommend.Plan": "pvadvice.planner.size_advice.Recommendation",
    "pvcore.analysis.recommend.planned": "pvadvice.planner.size_advice.with_recommendation",
    "pvcore.analysis.regions.moved": "pvadvice.sweeps.regions.with_location",
    "pvcore.analysis.regions.what_adds": "pvadvice.sweeps.regions.regression_on_sun_and_orientation",
    "pvcore.analysis.sensitivity.ONE_IN_TEN": "pvadvice.sweeps.tornado.Z_SCORE_90",
    "pvcore.analysis.sizing.Option": "pvadvice.planner.size_map.SizeOption",
    "pvcore.analysis.sizing.Search": "pvadvice.planner.size_optimiser.SizeOptimiser",
    "pvcore.analysis.sizing.size_map": "pvadvice.planner.size_optimiser.optimise_sizes",
    "pvcore.analysis.spans.usual_span": "pvadvice.sweeps.default_ranges.default_range",
    "pvcore.analysis.staying.Staying": "pvadvice.offers.switches.SchemeSwitch",
    "pvcore.analysis.staying.staying": "pvadvice.offers.switches.evaluate_scheme_switch",
    "pvcore.analysis.suggest.requoted": "pvadvice.offers.requoting.keep_quoted_sizes",
    "pvcore.analysis.suggest.total_quote": "pvadvice.retired.total_quote",
    "pvcore.analysis.suggest.with_total_quote": "pvadvice.offers.requoting.with_total_quote",
    "pvcore.analysis.sweep.SHARE": "pvadvice.sweeps.sweep.SELF_CONSUMPTION_KEY",
    "pvcore.analysis.sweep.can_vary": "pvadvice.sweeps.axis.can_vary",
    "pvcore.analysis.sweep.sweep": "pvadvice.sweeps.sweep.run_sweep",
    "pvcore.analysis.tariffs.Offer": "pvadvice.sweeps.tariffs.TariffOption",
    "pvcore.analysis.tariffs.open_schemes": "pvadvice.offers.switches.open_schemes",
    "pvcore.analysis.uncertainty.Draws": "pvadvice.risk.uncertainty.NormalDraws",
    "pvcore.analysis.uncertainty.LASTING": "pvadvice.risk.uncertainty.PERSISTENT_RISKS",
    "pvcore.analysis.uncertainty.off_plan": "pvadvice.risk.uncertainty.deviation_from_base",
    "pvcore.analysis.uncertainty.spreads": "pvadvice.risk.uncertainty.standard_deviations",
    "pvcore.billing.account.Margin": "pvcore.billing.records.MarginalPrices",
    "pvcore.billing.account.Rules": "pvcore.billing.records.SettlementRules",
    "pvcore.billing.account.growth": "pvcore.billing.records.price_index",
    "pvcore.billing.bills.RULES": "pvcore.billing.settlement.SETTLEMENT_RULES",
    "pvcore.billing.bills.growth": "pvcore.billing.records.price_index",
    "pvcore.billing.bills.handover": "pvcore.billing.settlement.scheme_transition",
    "pvcore.billing.bills.narrowed": "pvcore.billing.settlement.with_narrower_spread",
    "pvcore.billing.bills.paying_scheme": "pvadvice.retired.paying_scheme",
    "pvcore.billing.bills.prices": "pvcore.billing.settlement.hourly_rates",
    "pvcore.billing.bills.refund_share": "pvadvice.retired.refund_share",
    "pvcore.billing.bills.schemes_in_turn": "pvcore.billing.settlement.schemes_in_period",
    "pvcore.billing.fuel.no_typical_value": "pvcore.scenario.fuel.no_typical_value",
    "pvcore.billing.fuel.typical_fuel": "pvcore.scenario.fuel.typical_fuel",
    "pvcore.billing.net_metering.crosses_step": "pvcore.billing.net_metering.crosses_size_threshold",
    "pvcore.billing.tariffs.Retail": "pvcore.billing.tariffs.RetailPrices",
    "pvcore.billing.tariffs.definition": "pvadvice.retired.definition",
    "pvcore.billing.tariffs.retail": "pvcore.billing.tariffs.tariff_prices",
    "pvcore.billing.tariffs.retail_of": "pvcore.billing.tariffs.retail_prices",
    "pvcore.billing.use.BehindPanels": "pvcore.billing.use_from_bill.ProsumerBill",
    "pvcore.billing.use.behind_panels": "pvcore.billing.use_from_bill.prosumer_bill",
    "pvcore.billing.use.bill_decides": "pvcore.billing.use_from_bill.use_comes_from_bill",
    "pvcore.billing.use.bill_has_panels": "pvcore.billing.use_from_bill.bill_includes_pv",
    "pvcore.caveats.caveats": "pvcore.upward.warnings_of",
    "pvcore.caveats.decisive": "pvadvice.retired.decisive",
    "pvcore.caveats.habits_reach": "pvadvice.notes.habits.reachable_self_consumption",
    "pvcore.caveats.leaves_for_good": "pvadvice.offers.switches.leaves_closed_scheme",
    "pvcore.caveats.prices_expired": "pvadvice.notes.tariffs.prices_expired",
    "pvcore.caveats.right_kept": "pvadvice.offers.switches.scheme_kept_notice",
    "pvcore.caveats.sign_off": "pvadvice.notes.schemes.sign_off_reminder",
    "pvcore.checks.require_possible": "pvcore.checks.require_consistent",
    "pvcore.clock.Labels": "pvcore.basics.clock.IntArray",
    "pvcore.doubts.cannot_tell": "pvadvice.notes.plausibility.ambiguous_bill_message",
    "pvcore.doubts.doubts": "pvadvice.retired.doubts",
    "pvcore.doubts.questions": "pvadvice.notes.plausibility.plausibility_questions",
    "pvcore.doubts.too_thin": "pvadvice.notes.plausibility.has_too_few_readings",
    "pvcore.energy.demand.Shift": "pvcore.energy.demand.LoadShift",
    "pvcore.energy.demand.average_shape": "pvcore.energy.demand.standard_load_profile",
    "pvcore.energy.demand.by_day": "pvcore.energy.demand.with_daytime_weight",
    "pvcore.energy.demand.household_shape": "pvcore.energy.demand.household_load_profile",
    "pvcore.energy.demand.shift_like": "pvcore.energy.demand.shift_with_same_effort",
    "pvcore.energy.dispatch.plan_battery": "pvcore.energy.dispatch.optimal_schedule",
    "pvcore.energy.flows.Planner": "pvcore.energy.flows.Scheduler",
    "pvcore.energy.flows.Site": "pvcore.energy.flows.SiteProfiles",
    "pvcore.energy.flows.YEARS_PER_PLAN": "pvcore.energy.flows.YEARS_PER_SCHEDULE",
    "pvcore.energy.flows.all_zones": "pvcore.energy.flows.sum_over_zones",
    "pvcore.energy.heating.Heat": "pvcore.energy.heating.HeatFlows",
    "pvcore.energy.hours.Charge": "pvcore.energy.hourly_loop.BatteryState",
    "pvcore.energy.hours.Hours": "pvcore.energy.hourly_loop.HourlyFlows",
    "pvcore.energy.hours.Inputs": "pvcore.energy.hourly_loop.HourlyInputs",
    "pvcore.energy.hours.Meter": "pvcore.energy.hourly_loop.GridConnection",
    "pvcore.energy.hours.Plan": "pvcore.energy.hourly_loop.DispatchSchedule",
    "pvcore.energy.hours.Store": "pvcore.energy.hourly_loop.BatteryParameters",
    "pvcore.energy.hours.Sums": "pvcore.energy.hourly_loop.MonthlySums",
    "pvcore.energy.hours.ZONES": "pvadvice.retired.ZONES",
    "pvcore.energy.hours.unmatched": "pvcore.energy.hourly_loop.sub_hourly_mismatch",
    "pvcore.energy.household.panels_and_appliances": "pvcore.energy.household.pv_and_base_demand",
    "pvcore.energy.household.site_with_luck": "pvcore.energy.household.site_with_deviations",
    "pvcore.energy.household.with_heat_and_wind": "pvcore.energy.household.with_heat_and_wind_deviations",
    "pvcore.energy.household.with_luck": "pvcore.energy.household.with_deviations",
    "pvcore.energy.shade.plane_shade": "pvcore.energy.shade.plane_shading_loss",
    "pvcore.energy.shade.shade_of": "pvcore.energy.shade.shading_loss",
    "pvcore.energy.sky.Shade": "pvcore.energy.irradiance.ShadingLoss",
    "pvcore.energy.sky.Sun": "pvcore.energy.irradiance.SolarPosition",
    "pvcore.finance.cash.Cash": "pvcore.finance.cash.CashFlows",
    "pvcore.finance.costs.Costs": "pvcore.finance.costs.PartCosts",
    "pvcore.finance.indicators.crossings": "pvcore.finance.indicators.break_even_times",
    "pvcore.finance.indicators.less_debt": "pvcore.finance.indicators.net_of_debt",
    "pvcore.finance.indicators.paybacks": "pvcore.finance.indicators.payback_years_by_row",
    "pvcore.finance.quotes.Kit": "pvcore.finance.quotes.PvAndBattery",
    "pvcore.finance.quotes.WORD_KEYS": "pvcore.finance.quotes.QUOTE_TEXT_KEYS",
    "pvcore.finance.quotes.covered": "pvcore.finance.quotes.priced_sizes",
    "pvcore.finance.quotes.entered_sizes": "pvadvice.retired.entered_sizes",
    "pvcore.finance.quotes.estimates": "pvcore.finance.quotes.estimated_prices",
    "pvcore.finance.quotes.is_scaled": "pvcore.finance.quotes.has_scaled_price",
    "pvcore.finance.quotes.is_shared": "pvcore.finance.quotes.is_bundle_price",
    "pvcore.finance.quotes.itemised": "pvadvice.offers.requoting.itemised",
    "pvcore.finance.quotes.kit_prices": "pvcore.finance.quotes.pv_and_battery_prices",
    "pvcore.finance.quotes.off_quote": "pvcore.finance.quotes.differs_from_quote",
    "pvcore.finance.quotes.plug_in_terms": "pvcore.finance.quotes.plug_in_kit_prices",
    "pvcore.finance.quotes.quoted": "pvcore.finance.quotes.quoted_prices",
    "pvcore.finance.quotes.sizes": "pvcore.finance.quotes.offer_sizes",
    "pvcore.finance.quotes.with_entered_price": "pvadvice.retired.with_entered_price",
    "pvcore.finance.quotes.with_entered_size": "pvadvice.retired.with_entered_size",
    "pvcore.finance.quotes.with_heat_pump_apart": "pvcore.finance.quotes.with_heat_pump_itemised",
    "pvcore.finance.quotes.with_quote": "pvadvice.offers.requoting.with_quote",
    "pvcore.finance.quotes.with_quoted_sizes": "pvadvice.offers.requoting.with_quoted_sizes",
    "pvcore.finance.quotes.without_waiting_quote": "pvadvice.offers.requoting.without_empty_quote",
    "pvcore.finance.support.battery_grant_open": "pvcore.finance.subsidies.available_battery_grant",
    "pvcore.io.attach.with_files_read": "pvcore.upward.with_files_read",
    "pvcore.io.links.LONGEST": "pvfiles.links.MAX_TOKEN_LENGTH",
    "pvcore.io.measured.filling.ENOUGH_SUN": "pvfiles.measured.filling.MIN_SUNSHINE_COVERAGE",
    "pvcore.io.measured.filling.ENOUGH_USE": "pvfiles.measured.filling.MIN_DEMAND_COVERAGE",
    "pvcore.io.measured.filling.completed": "pvfiles.measured.filling.fill_from_shape",
    "pvcore.io.measured.filling.trust": "pvfiles.measured.filling.readings_weight",
    "pvcore.io.pictures.Drawn": "pvfiles.pictures.ChartView",
    "pvcore.io.pictures.drawn_in": "pvfiles.pictures.chart_view_in",
    "pvcore.io.readers.options.LARGEST_BYTES": "pvfiles.readers.limits.LARGEST_BYTES",
    "pvcore.io.readers.options.MOST_CELLS": "pvfiles.readers.limits.MOST_CELLS",
    "pvcore.io.readers.options.MOST_ROWS": "pvfiles.readers.limits.MOST_ROWS",
    "pvcore.io.stamps.plain_stamp": "pvfiles.stamps.version_stamp",
    "pvcore.jit.brief_kernel": "pvcore.basics.jit.kernel_holding_gil",
    "pvcore.jit.lean_kernel": "pvcore.basics.jit.kernel_without_refcounts",
    "pvcore.luck.AS_PLANNED": "pvcore.basics.deviations.BASE_CASE",
    "pvcore.luck.Luck": "pvcore.basics.deviations.Deviations",
    "pvcore.markets.Market": "pvcore.basics.markets.WholesaleMarket",
    "pvcore.markets.Terms": "pvcore.basics.markets.SchemeTerms",
    "pvcore.messages.WHOLE": "pvcore.basics.messages.MONEY_FORMAT",
    "pvcore.messages.about": "pvcore.basics.messages.rounded",
    "pvcore.messages.at_most": "pvcore.basics.messages.rounded_down",
    "pvcore.messages.joined": "pvcore.basics.messages.join_sentences",
    "pvcore.messages.listed": "pvcore.basics.messages.join_items",
    "pvcore.messages.loosely": "pvcore.basics.messages.rounded_coarsely",
    "pvcore.messages.quoted": "pvcore.basics.messages.in_quotes",
    "pvcore.notes.DECISIVE": "pvadvice.notes.table.DECISIVE_WEIGHT",
    "pvcore.notes.KINDS": "pvadvice.retired.KINDS",
    "pvcore.notes.QUESTION": "pvadvice.notes.table.QUESTION_WEIGHT",
    "pvcore.relevance.IN_NO_FIGURE": "pvadvice.relevance.KEYS_WITHOUT_EFFECT",
    "pvcore.saved.Run": "pvcore.simulate.Simulator",
    "pvcore.scenario.fuel.fuel_facts": "pvcore.scenario.fuel.fuel_properties",
    "pvcore.scenario.fuel.fuel_is_told": "pvcore.scenario.fuel.fuel_is_given",
    "pvcore.scenario.fuel.heating_of": "pvcore.scenario.fuel.heating_with_fuel_amount",
    "pvcore.scenario.offer.as_it_is": "pvcore.scenario.offer.baseline_scenario",
    "pvcore.scenario.offer.following": "pvadvice.offers.editing.rebase_options",
    "pvcore.scenario.offer.home_differences": "pvadvice.offers.editing.home_differences",
    "pvcore.scenario.offer.in_one_plane": "pvcore.scenario.roof.with_one_plane",
    "pvcore.scenario.offer.installed_in": "pvadvice.offers.editing.with_installed_year",
    "pvcore.scenario.offer.kit_terms": "pvcore.scenario.roof.plug_in_kit_terms",
    "pvcore.scenario.offer.new_planes": "pvcore.scenario.roof.new_planes",
    "pvcore.scenario.offer.on_operator": "pvadvice.offers.editing.with_operator",
    "pvcore.scenario.offer.overfills_roof": "pvcore.scenario.roof.overfills_roof",
    "pvcore.scenario.offer.panel_counts": "pvcore.scenario.roof.panel_counts",
    "pvcore.scenario.offer.plugged_in": "pvadvice.offers.editing.with_plug_in_kit",
    "pvcore.scenario.offer.recharges": "pvcore.scenario.offer.has_charging_switch",
    "pvcore.scenario.offer.room_kwp": "pvcore.scenario.roof.max_roof_kwp",
    "pvcore.scenario.offer.shared_out": "pvcore.scenario.roof.apportion_panels",
    "pvcore.scenario.offer.spread": "pvcore.scenario.roof.plane_size_changes",
    "pvcore.scenario.offer.storage": "pvcore.scenario.offer.combined_battery",
    "pvcore.scenario.offer.switched": "pvcore.scenario.offer.after_switch",
    "pvcore.scenario.offer.switches": "pvcore.scenario.offer.has_switch",
    "pvcore.scenario.offer.switching": "pvcore.scenario.offer.with_switch",
    "pvcore.scenario.offer.tariff_like": "pvadvice.offers.editing.equivalent_tariff",
    "pvcore.scenario.offer.with_new_kwp": "pvcore.scenario.roof.with_new_kwp",
    "pvcore.scenario.offer.with_offer": "pvadvice.offers.editing.with_offer",
    "pvcore.scenario.parts.FREE_PARTS": "pvcore.scenario.parts.NO_COST_PARTS",
    "pvcore.scenario.parts.LABELS": "pvcore.scenario.parts.PART_LABELS",
    "pvcore.scenario.parts.sizing": "pvcore.scenario.parts.size_changes",
    "pvcore.scenario.unknown.FACTS": "pvadvice.risk.unknowns.GUESSABLE_FACTS",
    "pvcore.scenario.unknown.Fact": "pvadvice.risk.unknowns.UnknownFact",
    "pvcore.scenario.unknown.UPRIGHT": "pvadvice.risk.unknowns.VERTICAL_TILT",
    "pvcore.scenario.unknown.guessed": "pvadvice.risk.unknowns.relevant_unknowns",
    "pvcore.scenario.unknown.knowing": "pvadvice.risk.unknowns.mark_known",
    "pvcore.scenario.unknown.not_knowing": "pvadvice.risk.unknowns.mark_unknown",
    "pvcore.scenario.unknown.told": "pvadvice.risk.unknowns.with_answers",
    "pvcore.series.LARGEST": "pvcore.basics.series.MAX_HOURLY_VALUE",
    "pvcore.series.frozen": "pvcore.basics.series.read_only",
    "pvcore.sharing.Known": "pvcore.reuse.ReusableCase",
    "pvcore.sharing.Shared": "pvcore.reuse.Reusable",
    "pvcore.sharing.effort": "pvcore.reuse.rerun_cost",
    "pvcore.sharing.moves_hours": "pvcore.reuse.affects_hourly_flows",
    "pvcore.sharing.shared_with": "pvcore.reuse.reusable_parts",
    "pvcore.simulate.battery_planner": "pvcore.scheduling.battery_scheduler",
    "pvcore.studies.bukowski.like_regions": "pvstudies.bukowski.region_groups",
    "pvcore.studies.camilo.FITTED": "pvstudies.camilo.CALIBRATION_GROUP",
    "pvcore.studies.camilo_books.ALSO_READ": "pvstudies.camilo_books.EXTRA_INPUT_CELLS",
    "pvcore.studies.camilo_books.FLAT": "pvstudies.camilo_books.FLAT_TARIFF",
    "pvcore.studies.compare.trela.CHOSEN_ON": "pvstudies.compare.trela.FITTED_COLUMNS",
    "pvcore.studies.kurz.Case": "pvstudies.kurz.SystemCase",
    "pvcore.studies.paper.WHOLE_RIGHT": "pvstudies.paper.FULL_NET_METERING_TERM",
    "pvcore.studies.paper.after_paying": "pvstudies.paper.with_year_zero",
    "pvcore.studies.trela.Option": "pvstudies.trela.SystemOption",
    "pvcore.towns.meant": "pvcore.basics.towns.best_matches",
    "pvcore.towns.named": "pvcore.basics.towns.towns_named",
    "pvcore.towns.town": "pvcore.basics.towns.find_town",
    "pvcore.towns.unknown": "pvcore.basics.towns.not_found_message",
}

_OLD_PARENTS = {path.rpartition(".")[0] for path in (*MOVED_MODULES, *RENAMED_NAMES)}
_served: set[str] = set()


def install() -> None:
    """Make the old paths work. Nothing is imported until a program asks for one."""
    sys.meta_path.insert(0, _Finder())
    _serve_loaded_modules()


class _Finder:
    """The import system's finder and loader for the moved modules."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not _has_moved(name):
            return None
        loader: Any = self
        return ModuleSpec(name, loader, is_package=_new_path(name) == name)

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python create an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Replace the empty module with the real one. A dissolved package stays empty."""
        sys.modules[module.__name__] = import_module(_new_path(module.__name__))
        _serve_loaded_modules()


def _new_path(old: str) -> str:
    """Return where a module is now."""
    if old in MOVED_MODULES:
        return MOVED_MODULES[old] or old
    package, dot, module = old.rpartition(".")
    return f"{_new_path(package)}.{module}" if dot else old


def _has_moved(old: str) -> bool:
    if not old.startswith("pvcore."):
        return False
    return old in MOVED_MODULES or (_new_path(old) != old and find_spec(_new_path(old)) is not None)


def _serve_loaded_modules() -> None:
    for old in _OLD_PARENTS - _served:
        if module := sys.modules.get(_new_path(old)):
            _add_old_attributes(module, old)
            _served.add(old)


def _add_old_attributes(module: ModuleType, old: str) -> None:
    """Give a module a `__getattr__` (PEP 562) for the names and submodules that it had under its old path."""
    fallback = vars(module).get("__getattr__")
    is_package = "__path__" in vars(module)

    def old_attribute(name: str) -> Any:
        path = f"{old}.{name}"
        if path in RENAMED_NAMES:
            new_module, _dot, new_name = RENAMED_NAMES[path].rpartition(".")
            return getattr(import_module(new_module), new_name)
        if is_package and _has_moved(path):
            return import_module(path)
        if name == "__all__" and not is_package:  # for `from module import *`
            renamed = [each.removeprefix(f"{old}.") for each in RENAMED_NAMES if each.startswith(f"{old}.")]
            return [each for each in (*vars(module), *renamed) if not each.startswith("_")]
        if fallback:
            return fallback(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = old_attribute
