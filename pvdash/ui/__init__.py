"""The Streamlit side: session state, the page shell, controls and ways of showing things."""
