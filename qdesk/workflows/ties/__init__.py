"""The parts of the job that ties a well to a stack."""
