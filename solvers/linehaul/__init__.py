"""Twin-trailer line-haul between a hub and its terminals."""
