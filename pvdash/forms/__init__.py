"""Controls, the sidebar and the guide."""
