"""One module a view: a pure function from the page state to Dash components and figures."""
