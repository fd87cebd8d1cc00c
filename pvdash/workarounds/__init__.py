"""What pvdash does because Streamlit cannot, with its JavaScript. docs/architecture.md lists each part's reason.

Only internals.py and streamlit.js use Streamlit's private interfaces, and each checks that they are still there.
"""
