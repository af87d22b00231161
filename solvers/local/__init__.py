"""Local fleets: delivery and pickup routes from one depot, short or fair."""
