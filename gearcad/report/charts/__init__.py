"""Charts, each described once as a `Chart`: for the report, and for files of their own."""
