"""The dashboard. Start it with ``probdom``, or with ``streamlit run dashboard.py``.

Streamlit uses this file twice. It imports the file once to find the server, ``app``. It then runs the file
as a script for each visit to the home page, as it runs the scripts in ``pages/`` for the other pages.
"""

import streamlit as st

if __name__ == "__main__":
    from probdom.app.home.page import show_home

    show_home()
else:
    from starlette.middleware import Middleware

    from probdom.app.shared import routes, server

    app = st.App(
        __file__,
        routes=routes.routes(),
        lifespan=server.lifespan,
        middleware=[Middleware(server.add_page_assets)],
    )
