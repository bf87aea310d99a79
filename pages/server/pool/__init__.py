"""Worker processes, so that what one visitor types cannot slow or stop the server. Nothing here knows of Streamlit.

`dispatch` shares the workers among the visitors; `process` is the server's hold on one worker, and `worker` is the
program that it runs. A job is held to its time by a `stopwatch` from within, and by force from without.
"""
