"""Tariffs, market prices and the settlement schemes that turn flows into bills."""
