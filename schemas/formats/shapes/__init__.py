"""The tables that carriers keep, each turned into parts of a fleet."""
