"""The web server around the app: its settings, login, worker processes and data folder."""
