"""Charts as plain Plotly dictionaries. Nothing here needs Streamlit."""
