"""Judgements, figures and settings as text, in three languages. Nothing here draws or calculates."""
