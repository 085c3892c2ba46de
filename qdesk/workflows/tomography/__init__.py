"""Q tomography, from gathers to a gridded model with its anomalies and checks."""
