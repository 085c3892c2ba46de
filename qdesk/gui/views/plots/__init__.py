"""Figures described as data, and the widgets that draw them."""
