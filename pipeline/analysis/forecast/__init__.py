"""The coming year: the forecast, the watch list, and their backtests."""
