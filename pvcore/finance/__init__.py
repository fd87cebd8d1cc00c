"""Costs, support, cash flows and indicators."""
