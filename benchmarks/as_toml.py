"""The public nurse and rotation problems, as a planner would write them in a problem file."""

import json
from typing import Any


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {_inline(own)}" for key, own in value.items()) + " }"
    return f"[{', '.join(map(_inline, value))}]" if isinstance(value, list) else json.dumps(value)


def _text(tables: dict[str, Any]) -> str:
    return "".join(f"{key} = {_inline(value)}\n" for key, value in {"format": 1, **tables}.items())


def ward(read: Any) -> str:
    """From what nurses.py reads. All shifts start at 07:00, and so end within their day."""
    contracts = {
        nurse.name: {
            "by_shift": {shift: {"max": most} for shift, most in nurse.most.items()},
            "hours": {"min": f"{nurse.min_minutes}m", "max": f"{nurse.max_minutes}m"},
            "weekends": {"max": nurse.max_weekends},
            "runs": {"work": {"min": nurse.min_run, "max": nurse.max_run}, "off": {"min": nurse.min_off}},
            "banned_successions": [[shift, then] for shift, own in read.not_after.items() for then in sorted(own)],
        }
        for nurse in read.nurses
    }
    staff = [
        {
            "name": nurse.name,
            "contract": nurse.name,
            "unavailable": [{"days": sorted(nurse.days_off)}],
            "requests": [
                {"days": day, "shift": shift, "want": want, "price": price}
                for want, wishes in (("work", nurse.wants), ("off", nurse.avoids))
                for day, shift, price in wishes
            ],
        }
        for nurse in read.nurses
    ]
    cover = [
        {"shift": shift, "days": day, "want": want, "under": under, "over": over}
        for (day, shift), (want, under, over) in read.cover.items()
    ]
    shifts = {shift: {"start": "07:00", "length": f"{minutes}m"} for shift, minutes in read.minutes.items()}
    return _text(
        {"horizon": {"days": read.days}, "shifts": shifts, "cover": cover, "contracts": contracts, "staff": staff}
    )


def rotation(read: dict[str, Any]) -> str:
    starts = dict(zip(read["demand"], ["06:00", "14:00", "22:00"]))
    rules = {"runs": {of: {"min": low, "max": high} for of, (low, high) in read["runs"].items()}}
    return _text({
        "horizon": {"days": 7, "rotation": True},
        "shifts": {shift: {"start": start, "length": "8h"} for shift, start in starts.items()},
        "cover": [{"shift": shift, "min": heads, "max": heads} for shift, heads in read["demand"].items()],
        "contracts": {"crew": rules | {"banned_successions": read["forbidden"]}},
        "staff": [{"name": "Crew", "count": read["employees"]}],
    })  # fmt: skip
