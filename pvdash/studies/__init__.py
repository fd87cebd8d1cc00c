"""The parts of the Studies page: one module for each paper, and what they share."""
