"""The table reader's advice, in the command's own words."""

import re

# In columns="feed=2", the second is a role and no keyword.
KEYWORD = re.compile(
    r'(?<!")\b(?:sheet|heading_row|columns|skip_rows|curve|time_unit|date_order|scale|start|baseline|feed)='
)


def advice_as_flags(message: str) -> str:
    """Turn Python's keywords into flags, so that time_unit="min" reads --time-unit "min"."""
    return KEYWORD.sub(lambda keyword: f"--{keyword[0][:-1].replace('_', '-')} ", message)
