"""One visitor's state, their edits, and the sliders' live channel."""
