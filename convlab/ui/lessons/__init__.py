"""The parts of a lesson. Each comes as a live widget and as still HTML for the handouts."""
