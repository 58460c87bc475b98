"""The parts of the indices and risks that SQL cannot do."""
