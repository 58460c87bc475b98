"""The graph of steps as Dagster's assets, with the schedule, the sensor and the server."""
