"""A synthetic seismogram laid on the traces at a well."""
