"""SEG-2, the format of engineering and downhole seismographs."""
