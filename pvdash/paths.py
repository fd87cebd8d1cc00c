"""Where the Streamlit scripts are: inside the installed package, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).parent
APP = PACKAGE / "app" if (PACKAGE / "app").is_dir() else PACKAGE.parent
