"""A week of two people and two named shifts, with room for further keys."""

WARD = """
horizon.days = 7
{horizon}
costs.under = 10
shifts.early = {{ start = "06:00", length = "8h" }}
shifts.night = {{ start = "22:00", length = "8h", night = true }}
{top}
[contracts.all]
{contract}
[[staff]]
name = "Ana"
tags = ["senior"]
{ana}
[[staff]]
name = "Ben"
{ben}
[[cover]]
{cover}
"""


def ward(cover='shift = "early"\nwant = 1', **parts):
    return WARD.format(**dict.fromkeys(["horizon", "top", "contract", "ana", "ben"], "") | parts, cover=cover)
