"""The server, when Streamlit imports this file, and the first page, when Streamlit runs it for a visitor."""

import streamlit as st

from pvdash import server

if __name__ == "__main__":
    from pvdash.views.payback import render

    render()
else:
    app = st.App(__file__, routes=server.routes(), middleware=server.middleware(), lifespan=server.lifespan)
