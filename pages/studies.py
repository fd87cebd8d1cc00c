"""Studies: can I trust it?"""

from pvdash.i18n import _
from pvdash.studies import bukowski, camilo, kurz, niekurzak, trela
from pvdash.ui.controls import pick
from pvdash.ui.shell import open_page

result = open_page("pages/studies.py", with_sliders=False)
papers = {
    "kurz": (_("Net-billing"), kurz.render),
    "trela": (_("Heat pump"), trela.render),
    "camilo": (_("Kits in Portugal"), camilo.render),
    "bukowski": (_("Gain for society"), bukowski.render),
    "niekurzak": (_("Hot water"), niekurzak.render),
}
chosen = pick(
    "study",
    _("Five published papers, recomputed"),
    {name: paper[0] for name, paper in papers.items()},
    first=result.scenario.country.study,
)
papers[chosen][1]()
