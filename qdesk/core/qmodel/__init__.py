"""Q models: 1/Q against time or depth, anywhere on a survey."""
