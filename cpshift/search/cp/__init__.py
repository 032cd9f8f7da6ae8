"""The neighbourhoods that a CP solver searches, and the first plans that need no DP."""

from cpshift.search.cp.catalogue import neighbourhoods
from cpshift.search.cp.start import legal_tour, random_plan

__all__ = ["legal_tour", "neighbourhoods", "random_plan"]
