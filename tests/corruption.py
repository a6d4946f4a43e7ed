"""Every way of changing one field of a JSON value."""

KINDS = [
    f"{reason}-{side}"
    for reason in ("chained", "forced", "window", "blocked", "trial")
    for side in ("deadline", "release")
]


def corruptions(value, ids, junk=(None, True, 0.5, "x", [], {})):
    """Yields copies of ``value`` in which one field is altered, dropped or repeated."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if junk:
                yield {k: v for k, v in value.items() if k != key}
            for other in [*corruptions(inner, ids, junk), *junk]:
                yield value | {key: other}
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            before, after = value[:index], value[index + 1 :]
            yield before + after
            yield [*before, inner, inner, *after]
            for other in corruptions(inner, ids, junk):
                yield [*before, other, *after]
    elif isinstance(value, int):
        yield from (value - 1, value + 1, value + 3, -value - 1, value + 2**32)
    elif value in ids:
        yield from ids[:3]
    elif junk:
        yield from [*KINDS, "overload"] if "-" in str(value) else ["optimal", "certificate"]
