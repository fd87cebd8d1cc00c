"""Draws a Plotly chart in a custom Streamlit component, with its assumptions and its downloads one tap away.

`st.plotly_chart` rebuilds its chart on every change, which flickers and takes about half of a slider move's time. This
component redraws in place. Its title, legend and note are HTML, so that they wrap on a phone.
"""

from plotly.io.json import to_json_plotly

from pvdash.charts.base import IN_THE_DARK, Chart
from pvdash.session import pictures
from pvdash.words.i18n import _
from pvdash.workarounds import static
from pvdash.workarounds.components import mount

_HTML = """<div class="chart">
<h2 class="chart-title"></h2>
<div class="chart-tools">
<button value="basis" aria-expanded="false"></button><button value="exports" aria-expanded="false"></button>
</div>
<p class="basis" hidden></p>
<div class="exports" hidden>
<label><span></span><input maxlength="200"></label>
<button value="png">PNG</button><button value="svg">SVG</button><button value="csv">CSV</button>
</div>
<ul class="chart-legend"></ul>
<div class="drawing"><div class="plot" role="figure"></div><canvas class="sketch" aria-hidden="true"></canvas></div>
<p class="chart-note"></p>
</div>"""


def plot(chart: Chart) -> None:
    data = chart.drawing()
    data |= {
        "name": chart.name,
        "height": chart.height,
        "figure": to_json_plotly(data["figure"]),
        "in_the_dark": IN_THE_DARK,
        "words": {"basis": _("Assumptions"), "exports": _("Save"), "field": _("Title of the picture")},
        "plotly": static.url(static.PLOTLY),
        "files": pictures.requested_files(chart),
    }
    mount("chart", f"plot-{chart.name}", data, html=_HTML)
