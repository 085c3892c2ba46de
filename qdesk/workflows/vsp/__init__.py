"""Q from a vertical seismic profile, and the steps on the way to it."""
