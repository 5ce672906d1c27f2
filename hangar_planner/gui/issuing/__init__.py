"""The windows for issuing the plan, and for looking back on its issues."""
