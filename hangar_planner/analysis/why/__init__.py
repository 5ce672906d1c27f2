"""Why a release or a task is not sooner. `explainer` gives the answers, and the rest find and word the waits."""
