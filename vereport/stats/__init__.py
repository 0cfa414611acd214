"""Mathematics on arrays, one module per method. Private.

Throughout, a ratio is vaccine over control (1 - VE), ``ratio0`` is its null value and ``ratio1``
its true one. ``z`` is the upper normal point of one tail's level. ``direction`` is +1 for the
alternative ratio < ratio0 and -1 for the opposite. A statistic is negative when the vaccine does
better than the null says, and NaN where it is undefined.
"""
