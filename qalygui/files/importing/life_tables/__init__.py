"""From a long table to one-year probabilities of dying for every age."""
