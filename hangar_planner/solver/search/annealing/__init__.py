"""Simulated annealing of the decoder's choices, with forward-backward improvement. It keeps every rule."""
