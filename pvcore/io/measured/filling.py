"""Estimating the hours that were not measured, from the standard shapes of use and sunshine."""

import numpy as np

from pvcore.clock import Clock
from pvcore.series import Array, ratio

_ENOUGH_HOURS = 7 * 24  # for a month's gaps to follow that month's level, and not the whole file's


def spread(kwh: Array, block: np.ndarray, shape: Array) -> Array:
    """Hours that share a `block` above zero are known only by their sum, and get the given shape."""
    weight = (shape + 1e-9 * shape.mean()) * ~np.isnan(kwh)
    shaped = (
        weight * np.bincount(block, np.nan_to_num(kwh))[block] / np.maximum(np.bincount(block, weight), 1e-300)[block]
    )
    return np.where((block > 0) & ~np.isnan(kwh), shaped, kwh)


def _periods(known: np.ndarray, clock: Clock) -> np.ndarray:
    """1 to 12 for a month that is known well enough, and 0 for the others."""
    return np.where(clock.monthly(known.astype(float))[clock.month] >= _ENOUGH_HOURS, clock.month + 1, 0)


def completed(kwh: Array, shape: Array, clock: Clock) -> Array:
    """Gaps take the shape, at the level of the known hours."""
    known = ~np.isnan(kwh)
    measured, expected = np.nan_to_num(kwh), shape * known
    by_month = ratio(clock.monthly(measured), clock.monthly(expected))[clock.month]
    level = np.where(_periods(known, clock) > 0, by_month, ratio(measured.sum(), expected.sum()))
    return np.where(known, kwh, shape * level)


def _exchange(imported: Array, exported: Array, group: np.ndarray, use: Array, sun: Array) -> tuple[Array, Array]:
    """Hourly import and export of a standard home whose totals in each group's known hours are the given ones.

    Its panels are sized, by bisection, to give the group's ratio of export to import. No hour has both.
    """
    known = ~np.isnan(imported + exported)
    bought, sold = (np.bincount(group, np.where(known, kwh, 0)) for kwh in (imported, exported))
    low, high = np.full(len(bought), -12.0), np.full(len(bought), 12.0)
    for _ in range(40):
        middle = (low + high) / 2
        net = (use - np.exp(middle)[group] * sun) * known
        short = np.bincount(group, np.maximum(-net, 0)) * bought < np.bincount(group, np.maximum(net, 0)) * sold
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    net = use - np.exp(np.where(sold > 0, high, -np.inf))[group] * sun
    deficit, surplus = np.maximum(net, 0), np.maximum(-net, 0)
    return (
        deficit * ratio(bought, np.bincount(group, deficit * known))[group],
        surplus * ratio(sold, np.bincount(group, surplus * known))[group],
    )


def grid_exchange(
    imported: Array, exported: Array, blocks: tuple[np.ndarray, np.ndarray], use: Array, sun: Array, clock: Clock
) -> tuple[Array, Array]:
    """A whole year of import and export for a home with panels, whose seasons are not those of its demand."""
    use, sun = use / use.mean(), sun / sun.mean() + 1e-9
    imported, exported = spread(imported, blocks[0], use), spread(exported, blocks[1], sun)
    known = ~np.isnan(imported + exported)
    vague = known & (blocks[0] > 0) & (blocks[1] > 0)
    if vague.any():
        by_day = _exchange(imported, exported, np.where(vague, clock.day + 1, 0), use, sun)
        imported, exported = np.where(vague, by_day[0], imported), np.where(vague, by_day[1], exported)
    if known.all():
        return imported, exported
    period = _periods(known, clock)
    overall = _exchange(imported, exported, np.zeros_like(period), use, sun)
    guess = np.where(period > 0, _exchange(imported, exported, period, use, sun), overall)
    return np.where(np.isnan(imported), guess[0], imported), np.where(np.isnan(exported), guess[1], exported)
