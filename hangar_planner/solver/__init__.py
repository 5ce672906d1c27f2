"""The searches. They work on arrays made from a Problem, and know nothing of the checker that judges them."""
