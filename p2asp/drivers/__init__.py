"""What the API and the commands do: each module joins the parts for one question."""
