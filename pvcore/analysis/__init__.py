"""Questions that take many runs of `simulate`."""
