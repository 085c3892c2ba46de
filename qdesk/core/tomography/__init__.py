"""From prestack gathers to gridded 1/Q: events, picks, rays, inversion and anomalies."""
