"""Formulas compiled to vector loops that give the same bits on every processor."""
