"""The drawings of a housing: its parts, its outline, and how it is put together."""
