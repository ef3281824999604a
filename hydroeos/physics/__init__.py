"""Physical ingredients that the models share."""
