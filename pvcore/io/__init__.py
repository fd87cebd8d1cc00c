"""Users' files in; scenario files in and out."""
