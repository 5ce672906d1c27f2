"""Mending a plan after a change, and putting tasks back after a search, with as little disturbance as pays."""
