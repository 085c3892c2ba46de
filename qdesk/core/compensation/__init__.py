"""Inverse Q filtering, and the t* that each kind of trace needs."""
