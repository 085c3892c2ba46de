"""Loss relative to the same beds elsewhere, which reflection data fix far better than Q itself."""
