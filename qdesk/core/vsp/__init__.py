"""From a raw VSP to 1/Q against depth."""
