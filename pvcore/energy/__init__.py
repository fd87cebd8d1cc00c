"""Weather, generation, demand and the hour-by-hour flows between them."""
