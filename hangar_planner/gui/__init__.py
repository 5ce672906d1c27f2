"""The window. The only part of the program that uses Qt."""
