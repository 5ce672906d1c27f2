"""Brings a plan over from Microsoft Project.

The `xml_` modules and the `sheet_` modules each fill the `records`, and `translation` makes a problem of those.
"""
