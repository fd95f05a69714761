"""A member's trades joined: hold points, flags, dispositions and approval."""
