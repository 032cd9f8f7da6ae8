"""From rules that conflict to a few that still do."""

from collections.abc import Callable

from cpshift.compiler.instance import Keep


def shrink(
    rules: list[str], conflict: Callable[[Keep], bool], is_over: Callable[[], bool] = lambda: False
) -> list[str]:
    """Drop ever smaller runs of the rules while `conflict` still proves that the rest cannot all hold.

    So the result is verified even if the time ends first. It is minimal if not, and if every test was decided.
    """
    size = len(rules)
    while size and rules:
        place = 0
        while place < len(rules) and not is_over():
            rest = rules[:place] + rules[place + size :]
            if conflict(set(rest).__contains__):
                rules = rest
            else:
                place += size
        size = min((size + 1) // 2, len(rules)) if size > 1 else 0
    return rules
