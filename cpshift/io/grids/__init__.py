"""Grids of people or shifts by days, which rosters, cover, leave, requests and availability all share."""
