"""Plans carried out in plain Python that shares no code with the kernel."""
