"""The Acme 1 is made up. This package shows how another one adds a model."""
