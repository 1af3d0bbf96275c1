"""`/check`: the filter with every obstacle resolved, against the homogenised answer."""
