"""Why a problem has no roster, and why a roster leaves demand uncovered."""
