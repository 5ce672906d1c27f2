"""The benchmarks' results: a file with one JSON object for each run, and Markdown tables."""

import json


def read_results(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()] if path.exists() else []


def append_result(path, row):
    with path.open("a", encoding="utf-8") as file:
        print(json.dumps(row), file=file)


def holds(rows, run):
    """Whether one of the rows is the result of this run, which then need not be repeated."""
    return any(run.items() <= row.items() for row in rows)


def grouped(rows, *fields):
    """The rows by their values in these fields, in order of first appearance."""
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[field] for field in fields), []).append(row)
    return groups


def table(headers, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (headers, ["---"] * len(headers), *rows)) + "\n"
