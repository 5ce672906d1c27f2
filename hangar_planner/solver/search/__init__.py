"""The searches. Each only makes choices, or proves something; the decoder keeps the rules."""
