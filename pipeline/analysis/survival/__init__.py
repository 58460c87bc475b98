"""Runs to the lifetime marts, through `pipeline.lifetimes`."""
