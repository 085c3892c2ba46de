"""Rock physics: from logs to moduli, attenuation and pore fluid. Moduli are in Pa."""
