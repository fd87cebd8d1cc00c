"""Plan: what should I do? Its address is still that of Best size, which it replaced."""

from pvdash.views import plan
from pvdash.views.shell import open_page

plan.render(open_page("pages/size.py", with_sliders=False))
