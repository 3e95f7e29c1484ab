"""The dashboard's entry script: ``streamlit run app.py``."""

from xdlasso.dashboard import shell

shell.run()
