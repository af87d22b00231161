"""The compiled loops of truckload planning."""
