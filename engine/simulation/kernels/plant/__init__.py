"""The plant model: jobs, shelves and crews on a calendar, over the same tree and the same draws."""
