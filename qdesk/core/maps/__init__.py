"""Values over a survey: taken from its traces, gridded, contoured and compared."""
