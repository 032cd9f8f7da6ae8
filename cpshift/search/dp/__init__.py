"""The DP neighbourhood: free one employee for some days, and give them the cheapest shifts under moving prices."""
