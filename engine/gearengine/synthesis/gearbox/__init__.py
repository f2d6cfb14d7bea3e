"""Multi-speed gearboxes with sliding clusters."""
