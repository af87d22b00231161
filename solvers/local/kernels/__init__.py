"""The compiled loops of local planning."""
