"""What LTI keeps: platforms, their courses, our signing keys, tickets, and scores to pass back."""
