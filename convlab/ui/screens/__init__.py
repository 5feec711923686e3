"""The explorer and the fitting screen."""
