"""One answer: `judge` says what an offer is worth, and `plan` says what to do."""
