"""The Streamlit pages: layout only. `alarp dashboard` runs app.py."""
