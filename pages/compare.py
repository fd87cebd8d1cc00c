"""Compare: which offer is best? Give me a proposal."""

from pvdash.views import compare
from pvdash.views.shell import open_page

compare.render(open_page("pages/compare.py", with_fading=False))
