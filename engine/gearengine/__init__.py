"""The numbers behind gearcad: no CAD, no files, no printing. Internal; use `gearcad`."""
