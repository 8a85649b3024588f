"""What the user can do, as pure functions from one page state to the next."""
