"""What to do with NaN among readings and points."""

from unsicher.errors import UnsicherError

NAN_POLICIES = ("raise", "omit")


def omits_nan(nan_policy: str, error: type[UnsicherError] = UnsicherError) -> bool:
    if not isinstance(nan_policy, str) or nan_policy not in NAN_POLICIES:
        raise error(f"nan_policy={nan_policy!r} is unknown; choose from {', '.join(map(repr, NAN_POLICIES))}.")
    return nan_policy == "omit"
