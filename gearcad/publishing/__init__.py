"""The one way in which commands put files into a user's folder. It knows nothing of designs."""
