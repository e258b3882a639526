"""Live views: charts and sentences that follow a drag.

A live view is a pure function from a few settings to named parts. During a drag the browser sends the newest
settings over a WebSocket, and paints the parts that come back. On release it tells Streamlit, which updates
the address and the rest of the page. `view.LiveView` is where a page starts.
"""
