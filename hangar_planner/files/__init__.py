"""Files in and out: workbooks, projects and hand-outs."""
