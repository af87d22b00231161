"""The compiled loops of line-haul planning."""
