"""The sirdash dashboard and command line. Only the command line and the routes are public."""
