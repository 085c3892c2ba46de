"""Synthetic seismograms from layers and logs, and the loss that layering alone causes."""
