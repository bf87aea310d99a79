"""The Streamlit app: a file for each page. Below them are `parts`, `fields`, `state` and `server`, in that order."""
