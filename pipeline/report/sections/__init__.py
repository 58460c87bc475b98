"""A module for each part of a report: it picks rows, draws them and chooses the wording.

`section(report)` returns what the template of the same name in `report_templates/sections/`
lays out.
"""
