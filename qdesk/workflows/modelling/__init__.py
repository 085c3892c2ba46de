"""Jobs that make synthetics, and that use them to tell intrinsic from stratigraphic loss."""
