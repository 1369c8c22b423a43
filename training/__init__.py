"""The recipe that makes the learned front end's weights. `make train` runs it."""
