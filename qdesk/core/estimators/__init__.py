"""The ways to measure Δt* between two wavelets, behind one interface."""
