"""The parts that pages are made of. Nothing else in the package builds on Streamlit."""
