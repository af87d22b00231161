"""Truckload fleets: closed tours of full loads between any sites, with the fewest empty miles."""
