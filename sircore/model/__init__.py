"""The SIR model: its settings, its integrators and what is read off a run."""
