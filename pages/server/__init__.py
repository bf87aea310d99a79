"""What the server computes, the workers that do it, and the routes beside Streamlit's own."""
