"""The neighbourhoods that a CP solver searches, and the first plans that need no DP."""
