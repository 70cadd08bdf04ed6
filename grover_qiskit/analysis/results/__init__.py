"""The frozen records that the algorithms return. ``docs/reference.md`` describes each JSON key."""
