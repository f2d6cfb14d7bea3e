"""The parts of docs/pictures.py."""
