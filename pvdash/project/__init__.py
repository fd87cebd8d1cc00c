"""The one value that a visitor works on, and the plain functions that change and save it. No Streamlit is in here."""
