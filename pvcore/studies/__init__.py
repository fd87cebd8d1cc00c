"""The conventions of five papers, kept out of the model proper."""
