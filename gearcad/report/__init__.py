"""What people read of a design: its charts, and the page `report.html`."""
